package dev.spca.core.internal.incidents;

import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.state.StateWriter;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;

/**
 * Which residuals are known to spike, as those of rare-event counts and heavy tails do. A spike not
 * much larger than two recent ones is excused for its first rows. If it lasts, it counts in full.
 */
final class SpikeHabits {
  /** A term above this is a spike. */
  static final double SPIKE = 16;

  /** How many times the second largest recent spike a term may be. */
  private static final double MARGIN = 4;

  private static final int EXCUSED_ROWS = 2;

  /**
   * Inside an incident, spikes must be so many rows apart to be two, or a fault would be a habit.
   */
  private static final int APART_IN_INCIDENT = 20;

  private static final double HALF_LIFE = 2000;

  private final double[] largest;
  private final double[] secondLargest;

  /** For each residual, the first and the last row of its latest spike. */
  private final double[] firstRows;

  private final double[] lastRows;

  SpikeHabits(int size) {
    this(() -> new double[size]);
  }

  SpikeHabits(Supplier<double[]> arrays) {
    largest = arrays.get();
    secondLargest = arrays.get();
    firstRows = arrays.get();
    lastRows = arrays.get();
  }

  void writeTo(StateWriter out) {
    out.doubles(largest).doubles(secondLargest).doubles(firstRows).doubles(lastRows);
  }

  SpikeHabits rearranged(int[] places) {
    Iterator<double[]> arrays = List.of(largest, secondLargest, firstRows, lastRows).iterator();
    return new SpikeHabits(() -> Vectors.gather(arrays.next(), places, 0));
  }

  /** Notes a term that is a spike, and says whether to excuse it. */
  boolean excuses(int j, double term, long row, boolean normal) {
    boolean usual = term <= MARGIN * secondLargest[j];
    if (row > lastRows[j] + (normal ? EXCUSED_ROWS : APART_IN_INCIDENT) || lastRows[j] == 0) {
      firstRows[j] = row;
      secondLargest[j] = Math.max(secondLargest[j], Math.min(largest[j], term));
      largest[j] = Math.max(largest[j], term);
    }
    lastRows[j] = row;
    return usual && row < firstRows[j] + EXCUSED_ROWS;
  }

  void fade(int rows) {
    double factor = Math.pow(0.5, rows / HALF_LIFE);
    for (int j = 0; j < largest.length; j++) {
      largest[j] = largest[j] < 1 ? 0 : factor * largest[j];
      secondLargest[j] = secondLargest[j] < 1 ? 0 : factor * secondLargest[j];
    }
  }
}
