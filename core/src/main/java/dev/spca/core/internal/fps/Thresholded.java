package dev.spca.core.internal.fps;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.SymmetricOperator;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Covariance;
import java.util.Arrays;

/**
 * S − U for the simplest dual U: S clipped to ±λ off the diagonal, and λ on it. That is mostly
 * zeros, so the upper triangle is kept sparse, column by column.
 */
final class Thresholded implements SymmetricOperator {
  private static final int MAX_ENTRIES = 100_000_000;

  private final double lambda;
  private final double[] diagonal;
  private final int[] starts;
  private int[] rows = new int[1024];
  private double[] values = new double[1024];

  Thresholded(Covariance covariance, double lambda) {
    this.lambda = lambda;
    int size = covariance.size();
    diagonal = Arrays.stream(covariance.diagonal()).map(variance -> variance - lambda).toArray();
    starts = new int[size + 1];
    covariance.forEachUpperColumn(this::addColumn);
  }

  private void addColumn(int feature, double[] column) {
    int count = starts[feature];
    reserve(count + feature);
    for (int i = 0; i < feature; i++) {
      // Written always and kept by counting, because a branch here would often be mispredicted.
      rows[count] = i;
      count += (int) (Double.doubleToRawLongBits(lambda - Math.abs(column[i])) >>> 63);
    }
    for (int at = starts[feature]; at < count; at++) {
      values[at] = Vectors.soft(column[rows[at]], lambda);
    }
    starts[feature + 1] = count;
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

  /**
   * The features that can weigh in so many leading eigenvectors, ascending: the given ones, those
   * with an entry off the diagonal, and the largest of the rest, each of which is an eigenvector.
   */
  int[] coupled(int[] given, int count) {
    boolean[] chosen = new boolean[size()];
    for (int feature : given) {
      chosen[feature] = true;
    }
    for (int j = 0; j < chosen.length; j++) {
      for (int at = starts[j]; at < starts[j + 1]; at++) {
        chosen[j] = true;
        chosen[rows[at]] = true;
      }
    }
    double[] rest = new double[chosen.length];
    Arrays.setAll(rest, j -> chosen[j] ? 0 : diagonal[j] + 2 * lambda);
    for (int feature : Vectors.largest(rest, count)) {
      chosen[feature] = true;
    }
    return Vectors.where(chosen.length, j -> chosen[j]);
  }

  /** The rows and columns of the {@link #coupled} features. */
  Matrix block(int[] features) {
    int[] places = new int[size()];
    for (int k = 0; k < features.length; k++) {
      places[features[k]] = k;
    }
    Matrix block = Matrix.zeros(features.length, features.length);
    for (int j : features) {
      block.set(places[j], places[j], diagonal[j]);
      for (int at = starts[j]; at < starts[j + 1]; at++) {
        block.set(places[rows[at]], places[j], values[at]);
        block.set(places[j], places[rows[at]], values[at]);
      }
    }
    return block;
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
