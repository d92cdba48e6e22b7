package dev.spca.core.internal.scoring;

import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;

/**
 * Least-squares scores along components V that need not be orthogonal.
 *
 * @param dual V(VᵀV)⁻¹, whose transpose takes a complete row to its scores
 * @param scorePrecision the inverse of the scores' covariance
 */
record Projection(Matrix loadings, Matrix dual, Matrix scorePrecision) {

  static Projection of(Matrix loadings, Matrix scoreCovariance) {
    return new Projection(loadings, Detectors.dual(loadings), Lapack.power(scoreCovariance, -1));
  }

  /** The scores as a column. With missing values, their most likely value given the rest. */
  Matrix scores(double[] z) {
    Matrix scores = Matrix.zeros(dual.columns(), 1);
    for (int k = 0; k < dual.columns(); k++) {
      scores.set(k, 0, Vectors.dot(dual.data(), k * z.length, z, 0, z.length));
    }
    if (!Double.isNaN(scores.get(0, 0))) {
      return scores;
    }
    int[] present = Vectors.where(z.length, j -> !Double.isNaN(z[j]));
    Matrix seen = loadings.selectRows(present);
    Matrix values = Matrix.of(present.length, 1, (i, j) -> z[present[i]]);
    // A direction that the present features barely see gets a score of 0, not amplified noise.
    Matrix inverse = Lapack.eigen(seen.transposeTimes(seen)).compose(v -> v > 0.05 ? 1 / v : 0);
    return inverse.times(seen.transposeTimes(values));
  }

  /** z − V·scores, and 0 where a value is missing. */
  double[] residual(double[] z, Matrix scores) {
    double[] residual = z.clone();
    for (int k = 0; k < scores.rows(); k++) {
      double score = scores.get(k, 0);
      for (int j = 0; j < z.length; j++) {
        residual[j] -= score * loadings.get(j, k);
      }
    }
    for (int j = 0; j < z.length; j++) {
      residual[j] = Double.isNaN(z[j]) ? 0 : residual[j];
    }
    return residual;
  }

  double t2(Matrix scores) {
    double sum = 0;
    for (int k = 0; k < scores.rows(); k++) {
      int size = scores.rows();
      sum +=
          scores.get(k, 0) * Vectors.dot(scorePrecision.data(), k * size, scores.data(), 0, size);
    }
    return sum;
  }
}
