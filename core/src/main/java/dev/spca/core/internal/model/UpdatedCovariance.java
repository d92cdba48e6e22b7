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
