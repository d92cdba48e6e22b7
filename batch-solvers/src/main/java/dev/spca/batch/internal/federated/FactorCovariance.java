package dev.spca.batch.internal.federated;

import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.linalg.SymmetricOperator;
import java.util.Arrays;

/**
 * The centre's estimate of S from what it knows: the principal axes Z with their variances Θ, and
 * the diagonal. It is ZΘZᵀ + (I − ZZᵀ)Ψ(I − ZZᵀ), which is exact along the axes, and takes what is
 * left of the features for uncorrelated.
 */
final class FactorCovariance implements SymmetricOperator {
  private final Eigenpairs axes;
  private final double[] leftOver;

  FactorCovariance(Eigenpairs axes, double[] variances) {
    this.axes = axes;
    double[] roots = Arrays.stream(axes.values()).map(Math::sqrt).toArray();
    double[] explained = axes.vectors().scaleColumns(roots).rowSquares();
    double[] leverage = axes.vectors().rowSquares();
    leftOver = new double[variances.length];
    Arrays.setAll(
        leftOver, j -> Math.max(0, variances[j] - explained[j]) / Math.max(1e-3, 1 - leverage[j]));
  }

  @Override
  public int size() {
    return leftOver.length;
  }

  @Override
  public Matrix times(Matrix block) {
    Matrix vectors = axes.vectors();
    return vectors
        .times(vectors.transposeTimes(block).scaleRows(axes.values()))
        .plus(Subspaces.outside(Subspaces.outside(block, vectors).scaleRows(leftOver), vectors));
  }
}
