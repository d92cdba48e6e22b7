package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Matrix;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The covariance S + BBᵀ, for a few more rows B, with no copy of S. */
public record UpdatedCovariance(Covariance base, Matrix rows) implements Covariance {
  @Override
  public int size() {
    return base.size();
  }

  @Override
  public double[] diagonal() {
    double[] diagonal = base.diagonal();
    double[] added = rows.rowSquares();
    Arrays.setAll(diagonal, j -> diagonal[j] + added[j]);
    return diagonal;
  }

  @Override
  public Matrix columns(int... features) {
    return base.columns(features).plus(rows.timesTranspose(rows.selectRows(features)));
  }

  /** For one column, copying B to BLAS would take longer than the product. */
  @Override
  public double[] columnTop(int feature, int length) {
    double[] column = base.columnTop(feature, length);
    double[] row =
        new double[length]; // the JIT vectorises a loop only if its arrays share an index
    for (int k = 0; k < rows.columns(); k++) {
      System.arraycopy(rows.data(), k * rows.rows(), row, 0, length);
      double factor = rows.get(feature, k);
      for (int i = 0; i < length; i++) {
        column[i] += factor * row[i];
      }
    }
    return column;
  }

  @Override
  public Matrix upperColumns(int from, int to) {
    Matrix added = rows.timesTranspose(rows.selectRows(IntStream.range(from, to).toArray()));
    Matrix upper = base.upperColumns(from, to);
    return Matrix.of(upper.rows(), to - from, (i, j) -> upper.get(i, j) + added.get(i, j));
  }

  @Override
  public Matrix times(Matrix block) {
    return base.times(block).plus(rows.times(rows.transposeTimes(block)));
  }

  @Override
  public Covariance scaled(double factor) {
    return new UpdatedCovariance(base.scaled(factor), rows.times(Math.sqrt(factor)));
  }
}
