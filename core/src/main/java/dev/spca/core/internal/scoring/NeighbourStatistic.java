package dev.spca.core.internal.scoring;

import dev.spca.core.Detector;
import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * Σⱼ (zⱼ − Σₖ wⱼₖ zₖ)² / σⱼ², where k runs over a few features before j: a Mahalanobis distance
 * whose precision matrix has a sparse Cholesky factor.
 */
final class NeighbourStatistic implements AnomalyStatistic {
  private final int[][] neighbours;
  private final double[][] weights;
  private final double[] variances;
  private final double[] inverseDeviations;

  // Every feature's first neighbour, then every second one, and so on: one flat loop over these has
  // no branch to mispredict, and no step that waits for the one before it.
  private final int[] linkTargets;
  private final int[] linkSources;
  private final double[] linkWeights;

  /** The row with each missing value replaced by its prediction. */
  private final double[] filled;

  /** The variance of each such prediction's error; 0 for a value that is there. */
  private final double[] doubt;

  NeighbourStatistic(Detector detector) {
    neighbours = detector.neighbours();
    weights = detector.weights();
    variances = detector.variances();
    inverseDeviations = Arrays.stream(variances).map(v -> v > 0 ? 1 / Math.sqrt(v) : 0).toArray();
    int links = Stream.of(neighbours).mapToInt(own -> own.length).sum();
    linkTargets = new int[links];
    linkSources = new int[links];
    linkWeights = new double[links];
    for (int k = 0, link = 0; link < links; k++) {
      for (int j = 0; j < neighbours.length; j++) {
        if (k < neighbours[j].length) {
          linkTargets[link] = j;
          linkSources[link] = neighbours[j][k];
          linkWeights[link++] = weights[j][k];
        }
      }
    }
    filled = new double[variances.length];
    doubt = new double[variances.length];
  }

  @Override
  public double of(double[] z) {
    System.arraycopy(z, 0, filled, 0, z.length);
    for (int link = 0; link < linkWeights.length; link++) {
      filled[linkTargets[link]] -= linkWeights[link] * z[linkSources[link]];
    }
    for (int j = 0; j < z.length; j++) {
      filled[j] *= inverseDeviations[j];
    }
    double sum = Vectors.dot(filled, 0, filled, 0, z.length);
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
      double expected = predict(j, filled);
      double variance = variances[j];
      for (int k = 0; k < neighbours[j].length; k++) {
        variance += weights[j][k] * weights[j][k] * doubt[neighbours[j][k]];
      }
      boolean missing = Double.isNaN(z[j]);
      filled[j] = missing ? expected : z[j];
      doubt[j] = missing ? variance : 0;
      if (variances[j] == 0) {
        continue;
      }
      if (missing) {
        sum += 1;
        continue;
      }
      double pull = (z[j] - expected) / variance;
      sum += pull * (z[j] - expected);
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
