package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import java.util.Arrays;

/**
 * The covariance D·M·D: a view of stored moments M through one factor per feature, with no copy.
 */
public final class PackedCovariance implements Covariance {
  private final PackedSymmetric moments;
  private final double[] factors;

  /** A factor of 0 makes a feature constant. */
  public PackedCovariance(PackedSymmetric moments, double[] factors) {
    this.moments = moments;
    this.factors = factors;
  }

  public static PackedCovariance of(Matrix symmetric) {
    double[] ones = new double[symmetric.rows()];
    Arrays.fill(ones, 1);
    return new PackedCovariance(PackedSymmetric.of(symmetric), ones);
  }

  @Override
  public int size() {
    return factors.length;
  }

  @Override
  public double[] diagonal() {
    double[] result = moments.diagonal();
    for (int j = 0; j < result.length; j++) {
      result[j] = result[j] * factors[j] * factors[j];
    }
    return result;
  }

  @Override
  public Matrix columns(int... features) {
    int size = size();
    Matrix result = Matrix.zeros(size, features.length);
    double[] column = new double[size];
    double[] data = result.data();
    for (int k = 0; k < features.length; k++) {
      moments.readColumn(features[k], size, column, 0);
      scale(column, features[k], size);
      System.arraycopy(column, 0, data, k * size, size);
    }
    return result;
  }

  @Override
  public double[] columnTop(int feature, int length) {
    double[] column = new double[length];
    moments.readColumn(feature, length, column, 0);
    scale(column, feature, length);
    return column;
  }

  @Override
  public double[] columnAt(int feature, int[] rows) {
    double[] column = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      column[i] = moments.get(rows[i], feature) * factors[feature] * factors[rows[i]];
    }
    return column;
  }

  @Override
  public void forEachUpperColumn(ColumnReader reader) {
    double[] column = new double[size()];
    for (int j = 0; j < column.length; j++) {
      moments.readColumn(j, j + 1, column, 0);
      scale(column, j, j + 1);
      reader.read(j, column);
    }
  }

  private void scale(double[] column, int feature, int length) {
    double factor = factors[feature];
    for (int i = 0; i < length; i++) {
      column[i] = column[i] * factor * factors[i];
    }
  }

  /** Reads only the columns that a sparse block needs. */
  @Override
  public Matrix times(Matrix block) {
    int[] used = block.nonZeroRows();
    if (used.length > 0 && used.length <= Math.min(512, size() / (moments.isHeld() ? 8 : 2))) {
      return columns(used).times(block.selectRows(used));
    }
    return moments.times(block.scaleRows(factors)).scaleRows(factors);
  }

  @Override
  public Covariance scaled(double factor) {
    double root = Math.sqrt(factor);
    return new PackedCovariance(moments, Arrays.stream(factors).map(f -> f * root).toArray());
  }
}
