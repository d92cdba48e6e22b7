package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;

/** The automatic penalty: a typical variance × √(log p / n), the size of the noise in S. */
public final class Penalty {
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

  public static double automatic(double[] variances, double rows) {
    return typicalVariance(variances) * noiseLevel(variances, rows);
  }
}
