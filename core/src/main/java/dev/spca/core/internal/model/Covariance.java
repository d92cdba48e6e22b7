package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.SymmetricOperator;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A covariance S of features, which may be too large ever to be formed whole. */
public interface Covariance extends SymmetricOperator {
  /** The columns that are formed at a time, where all are read. */
  int PANEL = 64;

  /** The features' variances. A constant feature has exactly 0, and a zero column. */
  double[] diagonal();

  /** S[:, features]. */
  Matrix columns(int... features);

  /** The first entries of a column: S[0..length, feature]. */
  default double[] columnTop(int feature, int length) {
    return Arrays.copyOf(columns(feature).data(), length);
  }

  /** Some entries of a column: S[rows, feature]. */
  default double[] columnAt(int feature, int[] rows) {
    return columns(feature).selectRows(rows).data();
  }

  /** factor·S. */
  Covariance scaled(double factor);

  /** Reads the upper triangle. */
  @FunctionalInterface
  interface ColumnReader {
    /** The array starts with S[0..feature, feature]. It may be overwritten, but not kept. */
    void read(int feature, double[] column);
  }

  /** Hands over each column down to the diagonal, in order. */
  default void forEachUpperColumn(ColumnReader reader) {
    double[] column = new double[size()];
    for (int from = 0; from < size(); from += PANEL) {
      int to = Math.min(size(), from + PANEL);
      Matrix panel = columns(IntStream.range(from, to).toArray());
      for (int j = from; j < to; j++) {
        System.arraycopy(panel.data(), (j - from) * panel.rows(), column, 0, j + 1);
        reader.read(j, column);
      }
    }
  }
}
