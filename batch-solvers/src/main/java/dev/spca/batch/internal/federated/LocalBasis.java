package dev.spca.batch.internal.federated;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.linalg.SymmetricOperator;

/**
 * A site's private basis X, with the low-rank multiplier Λ = XWᵀ + WXᵀ, W = −(I − XXᵀ)SᵢX, of the
 * constraint XXᵀ = ZZᵀ. FAPS and DSSAL1 share it.
 *
 * @param image SᵢX
 * @param projected XᵀSᵢX
 * @param pull W
 */
public record LocalBasis(Matrix basis, Matrix image, Matrix projected, Matrix pull) {
  public static LocalBasis at(Matrix basis, SymmetricOperator covariance) {
    Matrix image = covariance.times(basis);
    Matrix projected = basis.transposeTimes(image).symmetricPart();
    return new LocalBasis(basis, image, projected, basis.times(projected).minus(image));
  }

  /** Λ·block. */
  public Matrix multiplierTimes(Matrix block) {
    return basis.times(pull.transposeTimes(block)).plus(pull.times(basis.transposeTimes(block)));
  }

  /** (XBXᵀ − Λ)Z for a penalty B, which a site sends in place of SᵢZ. */
  public Matrix masked(Matrix penalty, Matrix consensus) {
    return basis
        .times(penalty.times(basis.transposeTimes(consensus)))
        .minus(multiplierTimes(consensus));
  }

  /** ‖XXᵀ − ZZᵀ‖. */
  public double distance(Matrix consensus) {
    return Math.sqrt(2) * Subspaces.outside(basis, consensus).norm();
  }
}
