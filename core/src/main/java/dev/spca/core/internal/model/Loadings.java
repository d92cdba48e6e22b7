package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import java.util.List;

/**
 * Components that a person can read, as {@link LoadingsSearch} finds them.
 *
 * @param matrix unit-length loadings, features by components
 * @param noise for each component, whether it is only noise
 * @param warnings what a reader of them should know
 * @param choices what the next model of a stream should stay with if it can
 */
public record Loadings(Matrix matrix, boolean[] noise, List<String> warnings, Choices choices) {
  /**
   * The choices behind some loadings.
   *
   * @param cuts that of the groups, and then that of each contrast
   */
  public record Choices(ComponentCounts counts, double[] cuts) {
    public static final Choices NONE = new Choices(ComponentCounts.NONE, new double[0]);
  }

  /** Each column cut to its {@code count} largest entries, less rounding dust, at unit length. */
  public static Matrix keepLargest(Matrix loadings, int count) {
    Matrix kept = loadings.unitColumns().map(x -> Math.abs(x) > 1e-10 ? x : 0);
    if (count < loadings.rows()) {
      Matrix all = kept;
      kept = Matrix.zeros(all.rows(), all.columns());
      for (int k = 0; k < all.columns(); k++) {
        for (int j : largest(all.selectColumns(k).rowSquares(), count)) {
          kept.set(j, k, all.get(j, k));
        }
      }
    }
    return kept.unitColumns();
  }

  static int nonZeros(Matrix loadings) {
    int count = 0;
    for (double loading : loadings.data()) {
      count += loading != 0 ? 1 : 0;
    }
    return count;
  }

  private static int[] largest(double[] values, int count) {
    return count <= 64 ? Vectors.largest(values, count) : Vectors.top(values, count);
  }
}
