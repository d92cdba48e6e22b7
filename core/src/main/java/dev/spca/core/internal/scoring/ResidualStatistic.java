package dev.spca.core.internal.scoring;

import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;

/** T² + Σⱼ eⱼ² / σⱼ², where e is what the components leave of a row. */
final class ResidualStatistic implements AnomalyStatistic {
  private final Projection projection;
  private final double[] precisions;
  private final double[] curvature;

  /** C^(−1/2), for the scores' covariance C. */
  private final Matrix scoreWhitening;

  private final double[] inverseDeviations;

  /** Each eⱼ / σⱼ, and then the whitened scores. */
  private final double[] residuals;

  ResidualStatistic(Projection projection, double[] variances) {
    this.projection = projection;
    precisions = Arrays.stream(variances).map(v -> v > 0 ? 1 / v : 0).toArray();
    inverseDeviations = Arrays.stream(precisions).map(Math::sqrt).toArray();
    scoreWhitening = Lapack.power(projection.scorePrecision(), 0.5);
    residuals = new double[variances.length + scoreWhitening.rows()];
    // With scores Aᵀz and W = diag(precisions): P = A·C⁻¹·Aᵀ + (I − AVᵀ)·W·(I − VAᵀ).
    Matrix loadings = projection.loadings();
    Matrix dual = projection.dual();
    Matrix weighted = loadings.scaleRows(precisions);
    Matrix inner = projection.scorePrecision().plus(loadings.transposeTimes(weighted));
    Matrix outer = dual.times(inner).plus(-2, weighted);
    curvature = precisions.clone();
    for (int k = 0; k < dual.columns(); k++) {
      for (int j = 0; j < curvature.length; j++) {
        curvature[j] += outer.get(j, k) * dual.get(j, k);
      }
    }
  }

  @Override
  public double of(double[] z) {
    Matrix scores = projection.scores(z);
    double[] residual = projection.residual(z, scores);
    double sum = projection.t2(scores);
    for (int j = 0; j < z.length; j++) {
      sum +=
          Double.isNaN(z[j]) && precisions[j] > 0 ? 1 : residual[j] * precisions[j] * residual[j];
      residuals[j] = Double.isNaN(z[j]) ? Double.NaN : residual[j] * inverseDeviations[j];
    }
    for (int k = 0; k < scores.rows(); k++) {
      int size = scores.rows();
      residuals[z.length + k] =
          Vectors.dot(scoreWhitening.data(), k * size, scores.data(), 0, size);
    }
    return sum;
  }

  @Override
  public double[] savings(double[] z) {
    double[] gradient = gradient(z);
    for (int j = 0; j < z.length; j++) {
      boolean counts = curvature[j] > 0 && !Double.isNaN(z[j]);
      gradient[j] = counts ? gradient[j] / curvature[j] * gradient[j] : 0;
    }
    return gradient;
  }

  @Override
  public double[] excesses(double[] z) {
    double[] gradient = gradient(z);
    Arrays.setAll(gradient, j -> precisions[j] > 0 ? gradient[j] / curvature[j] : z[j]);
    return gradient;
  }

  @Override
  public double[] residuals() {
    return residuals;
  }

  @Override
  public double[] savingsOf(double[] given) {
    int size = precisions.length;
    double[] gradient =
        gradient(
            Matrix.of(size, 1, (j, unused) -> given[j] * inverseDeviations[j]),
            scoreWhitening.times(
                Matrix.of(scoreWhitening.rows(), 1, (k, unused) -> given[size + k])));
    Arrays.setAll(gradient, j -> curvature[j] > 0 ? gradient[j] / curvature[j] * gradient[j] : 0);
    return gradient;
  }

  @Override
  public double[] totalVariances() {
    Matrix explained = projection.loadings().times(Lapack.power(projection.scorePrecision(), -0.5));
    double[] totals = Arrays.stream(precisions).map(p -> p > 0 ? 1 / p : 0).toArray();
    for (int k = 0; k < explained.columns(); k++) {
      for (int j = 0; j < totals.length; j++) {
        totals[j] += explained.get(j, k) * explained.get(j, k);
      }
    }
    return totals;
  }

  @Override
  public double[] noiseGains(double[] totals) {
    double[] gains = new double[residuals.length];
    Arrays.setAll(gains, j -> j < totals.length ? totals[j] * precisions[j] : 1);
    return gains;
  }

  /** Pz. */
  private double[] gradient(double[] z) {
    Matrix scores = projection.scores(z);
    return gradient(
        new Matrix(z.length, 1, projection.residual(z, scores)).scaleRows(precisions),
        projection.scorePrecision().times(scores));
  }

  private double[] gradient(Matrix residualPull, Matrix scorePull) {
    Matrix along = scorePull.minus(projection.loadings().transposeTimes(residualPull));
    return residualPull.plus(projection.dual().times(along)).data();
  }
}
