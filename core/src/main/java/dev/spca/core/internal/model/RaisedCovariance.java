package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Matrix;
import java.util.Arrays;

/** The covariance S + diag(added), with no copy of S. */
record RaisedCovariance(Covariance base, double[] added) implements Covariance {
  @Override
  public int size() {
    return base.size();
  }

  @Override
  public double[] diagonal() {
    double[] diagonal = base.diagonal();
    Arrays.setAll(diagonal, j -> diagonal[j] + added[j]);
    return diagonal;
  }

  @Override
  public Matrix columns(int... features) {
    Matrix columns = base.columns(features);
    for (int k = 0; k < features.length; k++) {
      columns.add(features[k], k, added[features[k]]);
    }
    return columns;
  }

  @Override
  public double[] columnTop(int feature, int length) {
    double[] column = base.columnTop(feature, length);
    if (feature < length) {
      column[feature] += added[feature];
    }
    return column;
  }

  @Override
  public double[] columnAt(int feature, int[] rows) {
    double[] column = base.columnAt(feature, rows);
    for (int i = 0; i < rows.length; i++) {
      column[i] += rows[i] == feature ? added[feature] : 0;
    }
    return column;
  }

  @Override
  public void forEachUpperColumn(ColumnReader reader) {
    base.forEachUpperColumn(
        (feature, column) -> {
          column[feature] += added[feature];
          reader.read(feature, column);
        });
  }

  @Override
  public Matrix times(Matrix block) {
    return base.times(block).plus(block.scaleRows(added));
  }

  @Override
  public Covariance scaled(double factor) {
    return new RaisedCovariance(
        base.scaled(factor), Arrays.stream(added).map(each -> factor * each).toArray());
  }
}
