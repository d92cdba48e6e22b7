package dev.spca.core.internal.scoring;

import dev.spca.core.Detector;
import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Σⱼ (zⱼ − Σₖ wⱼₖ zₖ)² / σⱼ², where k runs over a few features before j: a Mahalanobis distance
 * whose precision matrix has a sparse Cholesky factor.
 */
final class NeighbourStatistic implements AnomalyStatistic {
  /** The simulated rows from which the features' variances are estimated, to within a third. */
  private static final int PROBES = 16;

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

  private final double[] residuals;

  /** Whether the latest row had every value. */
  private boolean isComplete;

  /** The diagonal of P, for a complete row. */
  private double @Nullable [] curvatures;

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
    residuals = new double[variances.length];
  }

  @Override
  public double of(double[] z) {
    System.arraycopy(z, 0, residuals, 0, z.length);
    for (int link = 0; link < linkWeights.length; link++) {
      residuals[linkTargets[link]] -= linkWeights[link] * z[linkSources[link]];
    }
    for (int j = 0; j < z.length; j++) {
      residuals[j] *= inverseDeviations[j];
    }
    double sum = Vectors.dot(residuals, 0, residuals, 0, z.length);
    isComplete = !Double.isNaN(sum);
    return isComplete ? sum : walk(z, new double[z.length], new double[z.length]);
  }

  @Override
  public double[] savings(double[] z) {
    if (isComplete) {
      return savingsOf(residuals);
    }
    double[] gradient = new double[z.length];
    double[] curvature = new double[z.length];
    walk(z, gradient, curvature);
    for (int j = 0; j < z.length; j++) {
      boolean counts = curvature[j] > 0 && !Double.isNaN(z[j]);
      gradient[j] = counts ? gradient[j] / curvature[j] * gradient[j] : 0;
    }
    return gradient;
  }

  @Override
  public double[] excesses(double[] z) {
    double[] gradient = isComplete ? gradient(residuals) : new double[z.length];
    double[] curvature = isComplete ? curvatures() : new double[z.length];
    if (!isComplete) {
      walk(z, gradient, curvature);
    }
    Arrays.setAll(gradient, j -> curvature[j] > 0 ? gradient[j] / curvature[j] : z[j]);
    return gradient;
  }

  @Override
  public double[] residuals() {
    return residuals;
  }

  @Override
  public double[] savingsOf(double[] given) {
    double[] gradient = gradient(given);
    double[] curvature = curvatures();
    for (int j = 0; j < gradient.length; j++) {
      gradient[j] = curvature[j] > 0 ? gradient[j] / curvature[j] * gradient[j] : 0;
    }
    return gradient;
  }

  /** Pz = Wᵀr, for a complete row that has the residuals r. */
  private double[] gradient(double[] given) {
    double[] pulls = new double[given.length];
    for (int j = 0; j < pulls.length; j++) {
      pulls[j] = given[j] * inverseDeviations[j];
    }
    double[] gradient = pulls.clone();
    for (int link = 0; link < linkWeights.length; link++) {
      gradient[linkSources[link]] -= linkWeights[link] * pulls[linkTargets[link]];
    }
    return gradient;
  }

  private double[] curvatures() {
    if (curvatures == null) {
      curvatures = Arrays.stream(inverseDeviations).map(inverse -> inverse * inverse).toArray();
      for (int link = 0; link < linkWeights.length; link++) {
        double entry = linkWeights[link] * inverseDeviations[linkTargets[link]];
        curvatures[linkSources[link]] += entry * entry;
      }
    }
    return curvatures;
  }

  @Override
  public double[] noiseGains(double[] totals) {
    double[] gains = totals.clone();
    for (int link = 0; link < linkWeights.length; link++) {
      gains[linkTargets[link]] += linkWeights[link] * linkWeights[link] * totals[linkSources[link]];
    }
    Arrays.setAll(gains, j -> variances[j] > 0 ? gains[j] / variances[j] : 0);
    return gains;
  }

  /** From simulated rows, since the exact values would take a p×p matrix. */
  @Override
  public double[] totalVariances() {
    double[] totals = variances.clone();
    double[] deviations = Arrays.stream(variances).map(Math::sqrt).toArray();
    double[] z = new double[totals.length];
    SplittableRandom signs = new SplittableRandom(0);
    for (int probe = 0; probe < PROBES; probe++) {
      for (int j = 0; j < z.length; j++) {
        double expected = predict(j, z);
        totals[j] += expected * expected / PROBES;
        z[j] = expected + (2 * (signs.nextInt() & 1) - 1) * deviations[j];
      }
    }
    return totals;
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
      residuals[j] = variances[j] == 0 ? 0 : (z[j] - expected) / Math.sqrt(variance);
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
