package dev.spca.core.internal.fps;

import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lanczos;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.SymmetricOperator;
import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;

/**
 * S − U for a dual U of the whole problem that extends the working set's own. The sum of its d
 * largest eigenvalues bounds the optimum from above.
 *
 * <p>Outside the working set U clips S to ±λ. Between the two, each outside feature's row of U is
 * moved within ±λ to cancel its pull on the current eigenvectors, so that they stay eigenvectors.
 */
final class Certificate implements SymmetricOperator {
  private static final int BOLD_STEPS = 4;

  /** Up to so many coupled features, LAPACK is faster than Lanczos. */
  private static final int DENSE_SIZE = 64;

  private static final int DENSE_SIZE_IF_CLUSTERED = 500;

  /** To such a tolerance, Lanczos need not tell a cluster's eigenvalues apart. */
  private static final double ROUGH = 1e-4;

  private final Thresholded outside;
  private final int[] inside;

  /** The working set's columns of S − U. */
  private final Matrix border;

  /**
   * @param columns the working set's columns of S
   * @param dual U on the working set
   * @param vectors the current eigenvectors on the working set
   * @param allowedPull what may be left of each feature's pull
   * @param steps the most steps in which to cancel it
   */
  Certificate(
      Thresholded outside,
      int[] inside,
      Matrix columns,
      Matrix dual,
      Matrix vectors,
      double lambda,
      double allowedPull,
      int steps) {
    this.outside = outside;
    this.inside = inside;
    border = columns.softThreshold(lambda);
    double[] pulls = border.times(vectors).rowSquares();
    for (int i = 0; i < inside.length; i++) {
      pulls[inside[i]] = 0;
      for (int j = 0; j < inside.length; j++) {
        // Halved, because times() applies the border and its transpose.
        border.set(inside[i], j, (columns.get(inside[i], j) - dual.get(i, j)) / 2);
      }
    }
    for (int feature : Vectors.where(pulls.length, i -> pulls[i] > allowedPull * allowedPull)) {
      double[] rest = cancelPull(columns.row(feature), vectors, lambda, allowedPull, steps);
      for (int j = 0; j < rest.length; j++) {
        border.set(feature, j, rest[j]);
      }
    }
  }

  /**
   * The shortest s − u with |u| ≤ λ and Vᵀ(s − u) = 0, where there is one: u = clip(s + Vμ), by
   * nearly Newton's method on μ. Otherwise, nearly the smallest pull.
   */
  private static double[] cancelPull(
      double[] s, Matrix vectors, double lambda, double allowedPull, int steps) {
    int size = s.length;
    double[] v = vectors.data();
    double[] shifted = s.clone();
    double[] rest = new double[size];
    double[] moves = new double[vectors.columns()];
    for (int step = 0; ; step++) {
      for (int j = 0; j < size; j++) {
        rest[j] = s[j] - Vectors.clip(shifted[j], lambda);
      }
      double largest = 0;
      for (int k = 0; k < moves.length; k++) {
        moves[k] = Vectors.dot(v, k * size, rest, 0, size);
        largest = Math.max(largest, Math.abs(moves[k]));
      }
      if (largest <= allowedPull || step == steps) {
        return rest;
      }
      // The pull falls with the share of entries not clipped; a step below 2 cannot diverge.
      int free = 0;
      for (int j = 0; j < size; j++) {
        free += (int) (Double.doubleToRawLongBits(Math.abs(shifted[j]) - lambda) >>> 63);
      }
      double length = 1 / Math.max((double) free / size, step < BOLD_STEPS ? 0.2 : 0.55);
      for (int k = 0; k < moves.length; k++) {
        for (int j = 0; j < size; j++) {
          shifted[j] += length * moves[k] * v[k * size + j];
        }
      }
    }
  }

  /**
   * The leading eigenpairs, and how far their sum may be out.
   *
   * @param vectors those of X on the working set
   */
  Lanczos.Result leading(int components, Matrix vectors, double tolerance) {
    // An X of rank above d has a cluster of equal eigenvalues here, on which Lanczos is slow.
    boolean clustered = vectors.columns() > components && tolerance < ROUGH;
    int[] coupled = outside.coupled(inside, components);
    if (coupled.length > (clustered ? DENSE_SIZE_IF_CLUSTERED : DENSE_SIZE)) {
      return Lanczos.leadingSum(this, components, vectors.spreadRows(inside, size()), tolerance);
    }
    Eigenpairs pairs = Lapack.leading(block(coupled), components);
    return new Lanczos.Result(
        new Eigenpairs(pairs.values(), pairs.vectors().spreadRows(coupled, size())), 0);
  }

  /** The rows and columns of some ascending features, among which is the working set. */
  private Matrix block(int[] features) {
    Matrix block = outside.block(features);
    int[] places = Arrays.stream(inside).map(j -> Arrays.binarySearch(features, j)).toArray();
    for (int k = 0; k < inside.length; k++) {
      for (int i = 0; i < features.length; i++) {
        block.set(i, places[k], border.get(features[i], k));
        block.set(places[k], i, border.get(features[i], k));
      }
    }
    for (int k = 0; k < inside.length; k++) {
      for (int i = 0; i < inside.length; i++) {
        block.set(places[i], places[k], border.get(inside[i], k) + border.get(inside[k], i));
      }
    }
    return block;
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
