package dev.spca.core.internal.fps;

import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lanczos;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.SymmetricOperator;
import dev.spca.core.internal.linalg.Vectors;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** The Fantope: symmetric matrices with eigenvalues between 0 and 1 that sum to d. */
public final class Fantope {
  /** Up to this size LAPACK is faster than a warm-started Lanczos. */
  private static final int DENSE_SIZE = 200;

  private Fantope() {}

  /**
   * The nearest point to a symmetric matrix, as its non-zero eigenpairs. The eigenvalues θ become
   * clip(θ − τ, 0, 1), so only those above τ are computed.
   *
   * @param guess eigenvectors of a nearby projection
   */
  public static Eigenpairs project(Matrix symmetric, int components, Matrix guess) {
    int size = symmetric.rows();
    for (int count = Math.max(components, guess.columns()) + 1; ; count += count / 2 + 1) {
      int wanted = Math.min(count, size);
      Eigenpairs pairs =
          size <= DENSE_SIZE || wanted > size / 16
              ? Lapack.leading(symmetric, wanted)
              : Lanczos.follow(SymmetricOperator.of(symmetric), padded(guess, wanted), 5).pairs();
      double[] weights = weights(pairs.values(), components);
      int rank = Vectors.where(wanted, j -> weights[j] > 0).length;
      if (rank < wanted || wanted == size) {
        return new Eigenpairs(weights, pairs.vectors()).first(rank);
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

  private static Matrix padded(Matrix guess, int columns) {
    RandomGenerator random = new SplittableRandom(columns);
    return guess.beside(Matrix.gaussian(guess.rows(), columns - guess.columns(), random));
  }
}
