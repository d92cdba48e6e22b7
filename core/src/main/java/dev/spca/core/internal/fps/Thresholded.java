package dev.spca.core.internal.fps;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.SymmetricOperator;
import dev.spca.core.internal.model.Covariance;
import java.util.Arrays;

/**
 * S − U for the simplest dual U: S clipped to ±λ off the diagonal, and λ on it. That is mostly
 * zeros, so the upper triangle is kept sparse, column by column.
 */
final class Thresholded implements SymmetricOperator {
  private static final int PANEL = 64;
  private static final int MAX_ENTRIES = 100_000_000;

  private final double[] diagonal;
  private final int[] starts;
  private int[] rows = new int[1024];
  private double[] values = new double[1024];

  Thresholded(Covariance covariance, double lambda) {
    int size = covariance.size();
    diagonal = Arrays.stream(covariance.diagonal()).map(variance -> variance - lambda).toArray();
    starts = new int[size + 1];
    int count = 0;
    for (int from = 0; from < size; from += PANEL) {
      int to = Math.min(size, from + PANEL);
      Matrix panel = covariance.upperColumns(from, to);
      double[] entries = panel.data();
      for (int j = from; j < to; j++) {
        reserve(count + j);
        for (int i = 0, at = (j - from) * panel.rows(); i < j; i++) {
          // Written always and kept by counting, because a branch here would often be mispredicted.
          double excess = Math.abs(entries[at + i]) - lambda;
          rows[count] = i;
          values[count] = Math.copySign(excess, entries[at + i]);
          count += (int) (Double.doubleToRawLongBits(-excess) >>> 63);
        }
        starts[j + 1] = count;
      }
    }
  }

  private void reserve(int entries) {
    if (entries > MAX_ENTRIES) {
      throw new InvalidInputException(
          "lambda is too small for %,d features: more than %,d covariances exceed it. Raise lambda, or use 0 for plain PCA"
              .formatted(diagonal.length, MAX_ENTRIES));
    }
    if (entries > rows.length) {
      rows = Arrays.copyOf(rows, entries + entries / 2);
      values = Arrays.copyOf(values, rows.length);
    }
  }

  @Override
  public int size() {
    return diagonal.length;
  }

  @Override
  public Matrix times(Matrix block) {
    int size = size();
    Matrix result = block.scaleRows(diagonal);
    double[] in = block.data();
    double[] out = result.data();
    for (int base = 0; base < in.length; base += size) {
      for (int j = 0; j < size; j++) {
        double own = in[base + j];
        double sum = 0;
        for (int at = starts[j]; at < starts[j + 1]; at++) {
          sum += values[at] * in[base + rows[at]];
          out[base + rows[at]] += values[at] * own;
        }
        out[base + j] += sum;
      }
    }
    return result;
  }
}
