package dev.spca.batch.internal.manifold;

import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;

/** The manifold of matrices with orthonormal columns. */
public final class Stiefel {
  private static final int PROJECTIONS = 500;

  private Stiefel() {}

  /** The polar retraction of a point plus a tangent, whose columns are always independent. */
  public static Matrix retract(Matrix moved) {
    return Subspaces.basis(moved);
  }

  /** The part of a direction that is tangent at the point. */
  public static Matrix tangent(Matrix point, Matrix direction) {
    return direction.minus(point.times(point.transposeTimes(direction).symmetricPart()));
  }

  /** XᵀX − I. */
  public static Matrix skew(Matrix point) {
    return point.transposeTimes(point).minus(Matrix.identity(point.columns()));
  }

  /** The basis of {@code basis}'s span that is nearest to {@code other}. */
  public static Matrix aligned(Matrix basis, Matrix other) {
    return basis.times(Lapack.polar(basis.transposeTimes(other)));
  }

  /** Goes on from {@code basis}, away from {@code previous}, by a share of the way between them. */
  public static Matrix extrapolate(Matrix basis, Matrix previous, double share) {
    return share == 0 ? basis : retract(basis.plus(share, basis.minus(aligned(previous, basis))));
  }

  /** A nearby orthonormal matrix with the same zeros, by alternating projections. */
  public static Matrix withZerosOf(Matrix sparse) {
    Matrix point = sparse.unitColumns();
    for (int k = 0; k < PROJECTIONS && skew(point).norm() > 1e-10; k++) {
      Matrix dense = Lapack.polar(point);
      point =
          Matrix.of(
                  sparse.rows(),
                  sparse.columns(),
                  (i, j) -> sparse.get(i, j) == 0 ? 0 : dense.get(i, j))
              .unitColumns();
    }
    return point;
  }
}
