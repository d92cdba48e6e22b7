package dev.spca.batch.internal.solver;

import dev.spca.core.Detector;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.SymmetricOperator;
import dev.spca.core.internal.scoring.Detectors;

/** What a detector needs to know of S, where no more than products with S can be had. */
public record Residuals(Matrix projected, double[] variances) {
  /**
   * VᵀSV, and the variance of each feature's residual z − VAᵀz, where Aᵀz are the least-squares
   * scores. Both are linear in S, so the sites' shares add up.
   */
  public static Residuals of(SymmetricOperator covariance, double[] diagonal, Matrix loadings) {
    Matrix image = covariance.times(loadings);
    Matrix projected = loadings.transposeTimes(image).symmetricPart();
    Matrix inverse = Lapack.power(loadings.transposeTimes(loadings), -1);
    Matrix dual = loadings.times(inverse);
    Matrix correction = dual.times(projected).plus(-2, image);
    double[] variances = diagonal.clone();
    for (int k = 0; k < dual.columns(); k++) {
      for (int j = 0; j < variances.length; j++) {
        variances[j] += dual.get(j, k) * correction.get(j, k);
      }
    }
    return new Residuals(projected, variances);
  }

  public Detector detector(Problem problem, Matrix loadings) {
    return Detectors.residuals(
        loadings, projected, variances, problem.variances(), problem.settings().alarmRate());
  }
}
