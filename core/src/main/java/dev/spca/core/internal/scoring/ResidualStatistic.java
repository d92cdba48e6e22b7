package dev.spca.core.internal.scoring;

import dev.spca.core.internal.linalg.Matrix;
import java.util.Arrays;

/** T² + Σⱼ eⱼ² / σⱼ², where e is what the components leave of a row. */
final class ResidualStatistic implements AnomalyStatistic {
  private final Projection projection;
  private final double[] precisions;
  private final double[] curvature;

  ResidualStatistic(Projection projection, double[] variances) {
    this.projection = projection;
    precisions = Arrays.stream(variances).map(v -> v > 0 ? 1 / v : 0).toArray();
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
    }
    return sum;
  }

  @Override
  public double[] savings(double[] z) {
    Matrix scores = projection.scores(z);
    Matrix pull = new Matrix(z.length, 1, projection.residual(z, scores)).scaleRows(precisions);
    Matrix along =
        projection.scorePrecision().times(scores).minus(projection.loadings().transposeTimes(pull));
    double[] gradient = pull.plus(projection.dual().times(along)).data();
    for (int j = 0; j < z.length; j++) {
      boolean counts = curvature[j] > 0 && !Double.isNaN(z[j]);
      gradient[j] = counts ? gradient[j] / curvature[j] * gradient[j] : 0;
    }
    return gradient;
  }
}
