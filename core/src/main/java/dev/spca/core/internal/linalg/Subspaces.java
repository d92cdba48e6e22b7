package dev.spca.core.internal.linalg;

/** Comparisons between the spans of matrices' columns. */
public final class Subspaces {
  private Subspaces() {}

  /** An orthonormal basis of the columns' span that keeps zero rows exactly zero. */
  public static Matrix basis(Matrix columns) {
    return columns.times(Lapack.power(columns.transposeTimes(columns), -0.5));
  }

  /** The Frobenius distance between the projections onto two spans. */
  public static double distance(Matrix first, Matrix second) {
    Matrix a = basis(first);
    Matrix b = basis(second);
    return Math.hypot(outside(a, b).norm(), outside(b, a).norm());
  }

  /** (I − QQᵀ)·block, for orthonormal columns Q. */
  public static Matrix outside(Matrix block, Matrix orthonormal) {
    return block.minus(orthonormal.times(orthonormal.transposeTimes(block)));
  }
}
