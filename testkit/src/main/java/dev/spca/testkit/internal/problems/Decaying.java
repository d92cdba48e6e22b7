package dev.spca.testkit.internal.problems;

import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** The test problem of FAPS and DSSAL1: rows whose singular values are 1, 1/ξ, 1/ξ², … */
public final class Decaying {
  private Decaying() {}

  /** A matrix of rows by features. */
  public static Matrix rows(int rows, int features, double decay, long seed) {
    RandomGenerator random = new SplittableRandom(seed);
    int rank = Math.min(rows, features);
    double[] values = new double[rank];
    Arrays.setAll(values, i -> Math.pow(decay, -i));
    Matrix left = basis(rows, rank, random);
    return left.timesTranspose(basis(features, rank, random).scaleColumns(values));
  }

  private static Matrix basis(int size, int rank, RandomGenerator random) {
    return Lapack.orthonormalize(Matrix.of(size, rank, (i, j) -> random.nextDouble(-1, 1)));
  }
}
