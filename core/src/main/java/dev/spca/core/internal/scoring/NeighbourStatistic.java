package dev.spca.core.internal.scoring;

import dev.spca.core.Detector;
import java.util.Arrays;

/**
 * Σⱼ (zⱼ − Σₖ wⱼₖ zₖ)² / σⱼ², where k runs over a few features before j: a Mahalanobis distance
 * whose precision matrix has a sparse Cholesky factor.
 */
final class NeighbourStatistic implements AnomalyStatistic {
  private final int[][] neighbours;
  private final double[][] weights;
  private final double[] variances;
  private final double[] precisions;

  /** The row with each missing value replaced by its prediction. */
  private final double[] filled;

  /** The variance of each such prediction's error; 0 for a value that is there. */
  private final double[] doubt;

  NeighbourStatistic(Detector detector) {
    neighbours = detector.neighbours();
    weights = detector.weights();
    variances = detector.variances();
    precisions = Arrays.stream(variances).map(v -> v > 0 ? 1 / v : 0).toArray();
    filled = new double[variances.length];
    doubt = new double[variances.length];
  }

  @Override
  public double of(double[] z) {
    double sum = 0;
    for (int j = 0; j < z.length; j++) {
      double surprise = z[j] - predict(j, z);
      sum += surprise * precisions[j] * surprise;
    }
    return Double.isNaN(sum) ? walk(z, new double[z.length], new double[z.length]) : sum;
  }

  @Override
  public double[] savings(double[] z) {
    double[] gradient = new double[z.length];
    double[] curvature = new double[z.length];
    walk(z, gradient, curvature);
    for (int j = 0; j < z.length; j++) {
      boolean counts = curvature[j] > 0 && !Double.isNaN(z[j]);
      gradient[j] = counts ? gradient[j] / curvature[j] * gradient[j] : 0;
    }
    return gradient;
  }

  /** The statistic, allowing for missing values; adds Pz to gradient and diag(P) to curvature. */
  private double walk(double[] z, double[] gradient, double[] curvature) {
    double sum = 0;
    for (int j = 0; j < z.length; j++) {
      double predicted = predict(j, filled);
      double variance = variances[j];
      for (int k = 0; k < neighbours[j].length; k++) {
        variance += weights[j][k] * weights[j][k] * doubt[neighbours[j][k]];
      }
      boolean missing = Double.isNaN(z[j]);
      filled[j] = missing ? predicted : z[j];
      doubt[j] = missing ? variance : 0;
      if (variances[j] == 0) {
        continue;
      }
      if (missing) {
        sum += 1;
        continue;
      }
      double pull = (z[j] - predicted) / variance;
      sum += pull * (z[j] - predicted);
      gradient[j] += pull;
      curvature[j] += 1 / variance;
      for (int k = 0; k < neighbours[j].length; k++) {
        gradient[neighbours[j][k]] -= weights[j][k] * pull;
        curvature[neighbours[j][k]] += weights[j][k] * weights[j][k] / variance;
      }
    }
    return sum;
  }

  private double predict(int feature, double[] z) {
    int[] from = neighbours[feature];
    double sum = 0;
    for (int k = 0; k < from.length; k++) {
      sum += weights[feature][k] * z[from[k]];
    }
    return sum;
  }
}
