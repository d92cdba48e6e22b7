package dev.spca.core.internal.incidents;

import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.scoring.RowStatistics;
import org.jspecify.annotations.Nullable;

/**
 * Pulls a lone value that is far from what the rest of its row leads one to expect towards that,
 * before it is learned. A handful of such spikes would otherwise outweigh a sensor's usual error,
 * and blind the model to its faults.
 */
public final class IsolatedSpikes {
  /** In squared standard errors: where a spike begins, and where it is pulled to. */
  private static final double SPIKE = 100;

  private static final double PULLED = 16;

  /** A value further out is wild, and is for the learner to leave out. */
  private static final double WILD = 1e8;

  /** A younger model does not know what to expect. */
  private static final long FEWEST_ROWS = 128;

  private IsolatedSpikes() {}

  /**
   * Whether so many spikes are still rare. More belong to the data, and are learned as they are.
   */
  public static boolean areRare(long spikes, long rows) {
    return spikes < 5 + rows / 200;
  }

  /**
   * A copy of a row with its spike pulled in, or null if no one value explains its anomaly, which
   * {@code statistics} has just given.
   */
  public static double @Nullable [] pulledIn(
      double[] row, double anomaly, RowStatistics statistics, IncidentMonitor incidents) {
    double excess = anomaly - statistics.features().size();
    if (excess < SPIKE || excess > WILD || statistics.model().rows() < FEWEST_ROWS) {
      return null;
    }
    double[] savings = statistics.savings();
    for (int j : Vectors.largest(savings, 1)) {
      if (savings[j] > Math.max(SPIKE, 0.8 * excess) && incidents.isContinuous(j)) {
        double expected = statistics.expected(row)[j];
        double[] pulled = row.clone();
        pulled[j] = expected + (row[j] - expected) * Math.sqrt(PULLED / savings[j]);
        return pulled;
      }
    }
    return null;
  }
}
