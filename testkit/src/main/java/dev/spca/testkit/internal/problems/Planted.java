package dev.spca.testkit.internal.problems;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/**
 * The test problem of section 5.1 of Qiu, Lei and Roeder: components of variance 12 and 6 on 20 and
 * 15 features, and in every other direction a variance between 0 and 2. The features are shuffled.
 */
public final class Planted {
  public static final int FEWEST_FEATURES = 35;

  private final RandomGenerator random;
  private final Matrix truth;
  private final Matrix root;

  public Planted(int features, long seed) {
    if (features < FEWEST_FEATURES) {
      throw new InvalidInputException(
          "the planted problem needs at least " + FEWEST_FEATURES + " features, not " + features);
    }
    random = new SplittableRandom(seed);
    int[] shuffled = Vectors.largest(random.doubles(features, 1, 2).toArray(), features);
    Matrix sparse = Matrix.zeros(features, 2);
    for (int i = 0; i < FEWEST_FEATURES; i++) {
      sparse.set(shuffled[i], i < 20 ? 0 : 1, random.nextDouble(0.9, 1.1));
    }
    truth = sparse.unitColumns();
    double[] deviations = random.doubles(features, 0, 2).map(Math::sqrt).toArray();
    deviations[0] = Math.sqrt(12);
    deviations[1] = Math.sqrt(6);
    Matrix basis = truth.beside(Matrix.gaussian(features, features - 2, random));
    root = Lapack.orthonormalize(basis).scaleColumns(deviations);
  }

  /** The true loadings, features by two. */
  public Matrix truth() {
    return truth;
  }

  /** The next rows of the endless sample, rows by features. */
  public Matrix next(int count) {
    return root.times(Matrix.gaussian(root.rows(), count, random)).transpose();
  }
}
