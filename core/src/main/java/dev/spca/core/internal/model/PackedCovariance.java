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
    double[] data = result.data();
    for (int k = 0; k < features.length; k++) {
      moments.readColumn(features[k], data, k * size);
      double factor = factors[features[k]];
      for (int i = 0; i < size; i++) {
        data[k * size + i] = data[k * size + i] * factor * factors[i];
      }
    }
    return result;
  }

  @Override
  public Matrix upperColumns(int from, int to) {
    Matrix result = Matrix.zeros(to, to - from);
    double[] data = result.data();
    double[] packed = moments.data();
    for (int j = from; j < to; j++) {
      int in = PackedSymmetric.start(j);
      int out = (j - from) * to;
      double factor = factors[j];
      for (int i = 0; i <= j; i++) {
        data[out + i] = packed[in + i] * factor * factors[i];
      }
    }
    return result;
  }

  /** Reads only the columns that a sparse block needs. */
  @Override
  public Matrix times(Matrix block) {
    int[] used = block.nonZeroRows();
    if (used.length > 0 && used.length <= Math.min(512, size() / 2)) {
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
