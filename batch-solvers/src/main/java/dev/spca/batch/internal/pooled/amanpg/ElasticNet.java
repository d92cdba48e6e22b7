package dev.spca.batch.internal.pooled.amanpg;

import dev.spca.batch.internal.solver.Problem;
import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lanczos;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.SymmetricOperator;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Loadings;
import dev.spca.core.internal.model.Penalty;

/**
 * The sparse PCA model of Zou, Hastie and Tibshirani, less its constant tr(S):
 *
 * <pre>min −2tr(AᵀSB) + tr(BᵀSB) + ridge·‖B‖² + Σ λⱼ‖Bⱼ‖₁,  AᵀA = I.</pre>
 *
 * @param axes the leading eigenpairs of S, from which solvers start
 * @param maxFeatures the most non-zeros in a column of B
 */
public record ElasticNet(
    SymmetricOperator covariance,
    Eigenpairs axes,
    double ridge,
    double[] lambdas,
    int maxFeatures) {

  /**
   * The user's penalties, or else automatic ones. A ridge as large as the largest variance makes B
   * nearly a thresholded SA, so that correlated features are chosen together; λⱼ/2 is then set just
   * above the noise in column j of SA.
   */
  public static ElasticNet of(Problem problem, SymmetricOperator covariance) {
    Matrix none = Matrix.zeros(problem.features(), 0);
    Eigenpairs axes = Lanczos.leading(covariance, problem.components(), none, 1e-9).pairs();
    double typical = Penalty.typicalVariance(problem.variances());
    double[] lambdas = new double[problem.components()];
    for (int j = 0; j < lambdas.length; j++) {
      double noise = problem.noise() * Math.sqrt(Math.max(0, axes.values()[j]) / typical);
      lambdas[j] = problem.lambda(j).orElse(2 * noise);
    }
    Double ridge = problem.settings().sparsity().ridge();
    return new ElasticNet(
        covariance,
        axes,
        ridge == null ? axes.values()[0] : ridge / problem.unit(),
        lambdas,
        problem.maxFeatures());
  }

  /** The objective, given SB. */
  public double value(Matrix rotation, Matrix sparse, Matrix sparseImage) {
    return sparse.plus(-2, rotation).dot(sparseImage)
        + ridge * sparse.dot(sparse)
        + sparse.scaleColumns(lambdas).l1Norm();
  }

  /** 1/L for the gradient in B. */
  public double step() {
    return 1 / (2 * axes.values()[0]);
  }

  /** The proximal gradient step from B, given SA and SB. */
  public Matrix proximalStep(Matrix sparse, Matrix rotationImage, Matrix sparseImage) {
    double step = step();
    Matrix moved = sparse.plus(2 * step, rotationImage.minus(sparseImage));
    return capped(
        Matrix.of(
            moved.rows(),
            moved.columns(),
            (i, j) -> Vectors.soft(moved.get(i, j), step * lambdas[j]) / (1 + 2 * step * ridge)));
  }

  /** The nearest matrix with no more than {@link #maxFeatures} non-zeros in a column. */
  public Matrix capped(Matrix sparse) {
    if (!isCapped()) {
      return sparse;
    }
    Matrix kept = Loadings.keepLargest(sparse, maxFeatures);
    return Matrix.of(
        kept.rows(), kept.columns(), (i, j) -> kept.get(i, j) == 0 ? 0 : sparse.get(i, j));
  }

  boolean isCapped() {
    return maxFeatures < covariance.size();
  }
}
