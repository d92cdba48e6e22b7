package dev.spca.core.internal.fps;

import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lanczos;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.SymmetricOperator;
import java.util.SplittableRandom;
import java.util.function.IntFunction;

/** The Fantope: symmetric matrices with eigenvalues between 0 and 1 that sum to d. */
public final class Fantope {
  private Fantope() {}

  /**
   * The nearest point to a symmetric matrix. Its eigenvalues θ become clip(θ − τ, 0, 1), so only
   * those above τ are computed, and the next one, to show that it is below.
   *
   * @param rank the rank that the projection is expected to have
   * @return the non-zero eigenpairs, then at least one of weight 0 unless there are no more
   */
  public static Eigenpairs project(Matrix symmetric, int components, int rank) {
    return project(symmetric, components, rank + 1, count -> Lapack.leading(symmetric, count));
  }

  /**
   * The same by a few Krylov steps from the vectors of a nearby projection. The result is on the
   * Fantope whatever the guess, and the nearer the guess, the nearer it is to the projection.
   */
  static Eigenpairs follow(Matrix symmetric, int components, Matrix guess, int rank, int steps) {
    return project(
        symmetric,
        components,
        rank + 1,
        count ->
            2 * (steps + 1) * count > symmetric.rows()
                ? Lapack.leading(symmetric, count)
                : Lanczos.follow(SymmetricOperator.of(symmetric), resized(guess, count), steps)
                    .pairs());
  }

  private static Eigenpairs project(
      Matrix symmetric, int components, int first, IntFunction<Eigenpairs> leading) {
    for (int count = Math.max(first, components + 1); ; count += count / 2 + 1) {
      int wanted = Math.min(count, symmetric.rows());
      Eigenpairs pairs = leading.apply(wanted);
      double[] weights = weights(pairs.values(), components);
      if (weights[wanted - 1] == 0 || wanted == symmetric.rows()) {
        return new Eigenpairs(weights, pairs.vectors());
      }
    }
  }

  /** clip(θ − τ, 0, 1) for descending θ, with the largest τ that makes the sum d. */
  public static double[] weights(double[] values, int components) {
    double low = values[components - 1] - 1;
    double high = values[0];
    for (int i = 0; i < 64 && high - low > 1e-15; i++) {
      double middle = (low + high) / 2;
      double sum = 0;
      for (int j = 0; j < values.length && values[j] > middle; j++) {
        sum += Math.min(1, values[j] - middle);
      }
      if (sum >= components) {
        low = middle;
      } else {
        high = middle;
      }
    }
    double[] weights = new double[values.length];
    for (int j = 0; j < values.length; j++) {
      double weight = Math.min(1, values[j] - low);
      weights[j] = weight > 1e-12 ? weight : 0;
    }
    return weights;
  }

  private static Matrix resized(Matrix guess, int columns) {
    int lacking = Math.max(0, columns - guess.columns());
    return guess
        .firstColumns(columns - lacking)
        .beside(Matrix.gaussian(guess.rows(), lacking, new SplittableRandom(columns)));
  }
}
