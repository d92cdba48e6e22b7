package dev.spca.core.internal.linalg;

import org.jspecify.annotations.Nullable;

/**
 * A symmetric matrix that takes many updates A ← keep·A + weight·BBᵀ, and of which mostly the
 * diagonal is read in between. The diagonal is updated at once. With {@link SpareCores} the rest
 * follows while the caller goes on, and has the same bits when it is asked for.
 *
 * <p>After an update it is for that thread alone, until the thread has called {@link #whole}.
 */
public final class RunningGram {
  private final PackedSymmetric matrix;

  /** The diagonal after all updates; null if the matrix has had them. */
  private double @Nullable [] diagonal;

  /** Takes over the matrix. */
  public RunningGram(PackedSymmetric matrix) {
    this.matrix = matrix;
  }

  /** As {@link PackedSymmetric#updateGram}. The block is free again when this returns. */
  public void update(double keep, double weight, double[] block, int count) {
    if (GramUpdate.work(matrix.size(), count) < SpareCores.LEAST_WORK) {
      whole().updateGram(keep, weight, block, count);
      return;
    }
    double[] next = nextDiagonal(keep, weight, block, count);
    if (SpareCores.areAllowed()) {
      GramBacklog.ofThisThread().add(matrix, keep, weight, block, count);
      diagonal = next;
    } else {
      matrix.updateGram(keep, weight, block, count);
      matrix.setDiagonal(next);
    }
  }

  /** BLAS would round it differently, so this one counts with spare cores and without. */
  private double[] nextDiagonal(double keep, double weight, double[] block, int count) {
    int size = matrix.size();
    double[] column = new double[size];
    double[] squares = new double[size];
    for (int k = 0; k < count; k++) {
      System.arraycopy(block, k * size, column, 0, size);
      addSquares(column, squares);
    }
    double[] next = diagonal();
    for (int j = 0; j < size; j++) {
      next[j] = keep * next[j] + weight * squares[j];
    }
    return next;
  }

  private static void addSquares(double[] values, double[] sums) {
    for (int j = 0; j < sums.length; j++) {
      sums[j] += values[j] * values[j];
    }
  }

  public double[] diagonal() {
    return diagonal == null ? matrix.diagonal() : diagonal.clone();
  }

  /** The matrix after all updates, valid until the next. */
  public PackedSymmetric whole() {
    if (diagonal != null) {
      GramBacklog.ofThisThread().finish();
      matrix.setDiagonal(diagonal);
      diagonal = null;
    }
    return matrix;
  }
}
