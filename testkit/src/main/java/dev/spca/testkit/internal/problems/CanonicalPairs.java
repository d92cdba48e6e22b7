package dev.spca.testkit.internal.problems;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/**
 * The sparse CCA model of section 4.3 of Chen, Ma, Xue and Zou, with identity covariances: two
 * pairs of directions on five features of each side, with correlations 0.9 and 0.8.
 */
public final class CanonicalPairs {
  public static final int FEWEST_FEATURES = 21;

  private static final int[] SUPPORT = {0, 5, 10, 15, 20};
  private static final double[] CORRELATIONS = {0.9, 0.8};

  private final RandomGenerator random;
  private final Matrix xTruth;
  private final Matrix yTruth;

  /** A problem with so many features on each side. */
  public CanonicalPairs(int features, long seed) {
    if (features < FEWEST_FEATURES) {
      throw new InvalidInputException(
          "the CCA problem needs at least " + FEWEST_FEATURES + " features, not " + features);
    }
    random = new SplittableRandom(seed);
    xTruth = directions(features);
    yTruth = directions(features);
  }

  /** The true directions, x's features and then y's, by two. */
  public Matrix truth() {
    return xTruth.transpose().beside(yTruth.transpose()).transpose();
  }

  /** The next rows of the endless sample, x's features beside y's. */
  public Matrix next(int count) {
    Matrix x = Matrix.gaussian(count, xTruth.rows(), random);
    Matrix noise = Matrix.gaussian(count, yTruth.rows(), random);
    // Along V, y is ρ·xU + √(1 − ρ²)·noise; in every other direction it is the noise.
    double[] damping = Arrays.stream(CORRELATIONS).map(r -> Math.sqrt(1 - r * r) - 1).toArray();
    Matrix along =
        x.times(xTruth).scaleColumns(CORRELATIONS).plus(noise.times(yTruth).scaleColumns(damping));
    return x.beside(noise.plus(along.timesTranspose(yTruth)));
  }

  private Matrix directions(int features) {
    Matrix weights;
    do {
      weights = Matrix.of(SUPPORT.length, CORRELATIONS.length, (i, j) -> random.nextInt(-2, 3));
    } while (Lapack.svd(weights).values()[1] < 1e-6);
    return Lapack.polar(weights).spreadRows(SUPPORT, features);
  }
}
