package dev.spca.core.internal.fps;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.SymmetricOperator;
import dev.spca.core.internal.linalg.Vectors;

/**
 * S − U for a dual U of the whole problem that extends the working set's own. The sum of its d
 * largest eigenvalues bounds the optimum from above.
 *
 * <p>Outside the working set U clips S to ±λ. Between the two, each outside feature's row of U is
 * moved within ±λ to cancel its pull on the current eigenvectors, so that they stay eigenvectors.
 */
final class Certificate implements SymmetricOperator {
  private static final int CANCELLING_STEPS = 30;

  private final Thresholded outside;
  private final int[] inside;

  /** The working set's columns of S − U. */
  private final Matrix border;

  /**
   * @param columns the working set's columns of S
   * @param dual U on the working set
   * @param vectors the current eigenvectors on the working set
   */
  Certificate(
      Thresholded outside,
      int[] inside,
      Matrix columns,
      Matrix dual,
      Matrix vectors,
      double lambda) {
    this.outside = outside;
    this.inside = inside;
    border = columns.softThreshold(lambda);
    double[] pulls = border.rowSquares();
    for (int i = 0; i < inside.length; i++) {
      pulls[inside[i]] = 0;
      for (int j = 0; j < inside.length; j++) {
        // Halved, because times() applies the border and its transpose.
        border.set(inside[i], j, (columns.get(inside[i], j) - dual.get(i, j)) / 2);
      }
    }
    for (int feature : Vectors.where(pulls.length, i -> pulls[i] > 0)) {
      double[] rest = cancelPull(columns.row(feature), vectors, lambda);
      for (int j = 0; j < rest.length; j++) {
        border.set(feature, j, rest[j]);
      }
    }
  }

  /**
   * The shortest s − u with |u| ≤ λ and Vᵀ(s − u) = 0, where there is one: u = clip(s + Vμ), by a
   * diagonal Newton method on μ. Otherwise, nearly the smallest pull.
   */
  private static double[] cancelPull(double[] s, Matrix vectors, double lambda) {
    double[] v = vectors.data();
    double[] shifted = s.clone();
    double[] rest = new double[s.length];
    for (int step = 0; step < CANCELLING_STEPS; step++) {
      for (int j = 0; j < s.length; j++) {
        rest[j] = s[j] - Vectors.clip(shifted[j], lambda);
      }
      double largest = 0;
      for (int at = 0; at < v.length; at += s.length) {
        double pull = Vectors.dot(v, at, rest, 0, s.length);
        largest = Math.max(largest, Math.abs(pull));
        double free = 0;
        for (int j = 0; j < s.length; j++) {
          free += Math.abs(shifted[j]) < lambda ? v[at + j] * v[at + j] : 0;
        }
        double move = pull / Math.max(free, 0.55); // a step below 2 cannot diverge
        for (int j = 0; j < s.length; j++) {
          shifted[j] += move * v[at + j];
        }
      }
      if (largest < 0.003 * lambda) {
        break;
      }
    }
    return rest;
  }

  @Override
  public int size() {
    return outside.size();
  }

  @Override
  public Matrix times(Matrix block) {
    Matrix masked = block.copy();
    for (int j = 0; j < block.columns(); j++) {
      for (int feature : inside) {
        masked.set(feature, j, 0);
      }
    }
    Matrix result = outside.times(masked);
    Matrix back = border.transposeTimes(block);
    for (int j = 0; j < block.columns(); j++) {
      for (int i = 0; i < inside.length; i++) {
        result.set(inside[i], j, back.get(i, j));
      }
    }
    return result.plus(border.times(block.selectRows(inside)));
  }
}
