package dev.spca.batch.internal.federated;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.linalg.SymmetricOperator;

/**
 * A site's private basis X, with the low-rank multiplier Λ = XWᵀ + WXᵀ, W = −(I − XXᵀ)SᵢX, of the
 * constraint XXᵀ = ZZᵀ. FAPS and DSSAL1 share it.
 *
 * @param image SᵢX
 * @param pull W
 */
record LocalBasis(Matrix basis, Matrix image, Matrix pull) {
  static LocalBasis at(Matrix basis, SymmetricOperator covariance) {
    return of(basis, covariance.times(basis));
  }

  static LocalBasis of(Matrix basis, Matrix image) {
    return new LocalBasis(basis, image, Subspaces.outside(image, basis).times(-1));
  }

  /** Λ·block. */
  Matrix multiplierTimes(Matrix block) {
    return basis.times(pull.transposeTimes(block)).plus(pull.times(basis.transposeTimes(block)));
  }

  /** (βXXᵀ − Λ)Z, which a site sends in place of SᵢZ. */
  Matrix masked(double penalty, Matrix consensus) {
    return basis
        .times(basis.transposeTimes(consensus))
        .times(penalty)
        .minus(multiplierTimes(consensus));
  }

  /** ‖XXᵀ − ZZᵀ‖. */
  double distance(Matrix consensus) {
    return Math.sqrt(2) * Subspaces.outside(basis, consensus).norm();
  }
}
