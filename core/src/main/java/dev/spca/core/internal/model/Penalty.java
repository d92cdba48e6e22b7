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
    long varying = Arrays.stream(variances).filter(variance -> variance > 0).count();
    return Math.sqrt(Math.log((double) Math.max(2, varying)) / rows);
  }

  public static double automatic(double[] variances, double rows) {
    return typicalVariance(variances) * noiseLevel(variances, rows);
  }
}
