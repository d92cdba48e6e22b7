package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;

/**
 * The automatic penalty. It is at least the size of the noise in S. In real data nearly every
 * covariance exceeds that, and the solver would need all features at once; so the penalty rises
 * until only the strongest covariances are left, from which refinement finds the rest.
 */
public final class Penalty {
  /** At most this many pairs of features have a covariance above the automatic penalty. */
  private static final int PAIRS_ABOVE = 2000;

  /** And at most this many exceed it by more than the noise. */
  private static final int PAIRS_CLEARLY_ABOVE = 500;

  /** Covariances are counted in bins that share this many bits of the mantissa: 1% wide. */
  private static final int BIN_SHIFT = 52 - 6;

  private static final long BIN_OF_ONE = Double.doubleToRawLongBits(1) >> BIN_SHIFT;
  private static final int BINS = 64 * 64;
  private static final int BELOW = 4;

  private Penalty() {}

  /** The median variance of the features that vary; 0 if none does. */
  public static double typicalVariance(double[] variances) {
    double[] varying = Arrays.stream(variances).filter(variance -> variance > 0).toArray();
    return varying.length == 0 ? 0 : Vectors.median(varying);
  }

  /** √(log p / n), where p counts the features that vary. */
  public static double noiseLevel(double[] variances, double rows) {
    return Math.sqrt(logFeatures(variances) / rows);
  }

  /**
   * The noise level that a penalty stands for, when features are selected. It counts at least 100
   * features: with fewer, log p is so small that stray features would often pass.
   */
  static double selectionLevel(double[] variances, double lambda) {
    return lambda
        / typicalVariance(variances)
        * Math.sqrt(Math.max(1, Math.log(100) / logFeatures(variances)));
  }

  private static double logFeatures(double[] variances) {
    return Math.log(Math.max(2, Vectors.where(variances.length, j -> variances[j] > 0).length));
  }

  /** A typical variance × √(log p / n): the size of the noise in S. */
  public static double noise(double[] variances, double rows) {
    return typicalVariance(variances) * noiseLevel(variances, rows);
  }

  public static double automatic(Covariance covariance, double rows) {
    double noise = noise(covariance.diagonal(), rows);
    return noise * automatic(histogram(covariance, noise));
  }

  private static double automatic(int[] counts) {
    return Math.max(exceededBy(PAIRS_ABOVE, counts), exceededBy(PAIRS_CLEARLY_ABOVE, counts) - 1);
  }

  /**
   * The level at which features are selected, for a penalty that the user has given. The automatic
   * penalty selects at the noise, so the same one must when it is given. From there the level rises
   * geometrically, to meet the penalty where that leaves one feature. Below, it falls only slowly,
   * since what it then lets in is chance.
   */
  public static double forSelection(Covariance covariance, double rows, double lambda) {
    double noise = noise(covariance.diagonal(), rows);
    int[] counts = histogram(covariance, noise);
    double usual = automatic(counts);
    double highest = exceededBy(0, counts);
    double given = lambda / noise;
    if (given >= highest) {
      return lambda;
    }
    if (given <= usual) {
      return Math.min(lambda, noise * Math.pow(given / usual, 0.08));
    }
    return noise * Math.pow(highest, Math.log(given / usual) / Math.log(highest / usual));
  }

  /** A penalty that no covariance exceeds, and that leaves one feature in each component. */
  public static double highest(Covariance covariance, double rows) {
    double noise = noise(covariance.diagonal(), rows);
    return noise * exceededBy(0, histogram(covariance, noise));
  }

  /**
   * Counts the covariances by their size, as a multiple of {@code floor}, from the second bin on.
   */
  private static int[] histogram(Covariance covariance, double floor) {
    // Most are below the floor. They take turns among a few bins, so that no count waits for the
    // last.
    int[] counts = new int[BELOW + BINS];
    double inverse = 1 / floor;
    covariance.forEachUpperColumn(
        (feature, column) -> {
          for (int i = 0; i < feature; i++) {
            long bits = Double.doubleToRawLongBits(Math.abs(column[i]) * inverse);
            int bin = (int) ((bits >> BIN_SHIFT) - BIN_OF_ONE);
            counts[Math.max(i & (BELOW - 1), Math.min(BINS - 1, bin) + BELOW)]++;
          }
        });
    return Arrays.copyOfRange(counts, BELOW - 1, counts.length);
  }

  /** The lowest edge of a bin that at most so many pairs exceed. */
  private static double exceededBy(int pairs, int[] counts) {
    int bin = BINS;
    for (long above = counts[bin]; bin > 0 && above <= pairs; above += counts[bin]) {
      bin--;
    }
    return Double.longBitsToDouble((BIN_OF_ONE + bin) << BIN_SHIFT);
  }
}
