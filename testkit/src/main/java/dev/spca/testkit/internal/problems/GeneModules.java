package dev.spca.testkit.internal.problems;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/**
 * Expression data with five modules of genes that rise and fall together. Each gene has unit
 * variance, and genes of one module correlate at about 0.9; all other genes are independent.
 */
public final class GeneModules {
  public static final int FEWEST_GENES = 100;

  private static final int[] SIZES = {120, 100, 80, 60, 40};

  /** With fewer genes than this, the modules shrink in proportion. */
  private static final int ROOMY = 2_000;

  private final RandomGenerator random;
  private final Matrix weights;
  private final double[] noise;

  public GeneModules(int genes, long seed) {
    if (genes < FEWEST_GENES) {
      throw new InvalidInputException(
          "gene modules need at least " + FEWEST_GENES + " features, not " + genes);
    }
    random = new SplittableRandom(seed);
    int[] shuffled = Vectors.largest(random.doubles(genes, 1, 2).toArray(), genes);
    weights = Matrix.zeros(genes, SIZES.length);
    int taken = 0;
    for (int module = 0; module < SIZES.length; module++) {
      for (int i = 0; i < SIZES[module] * Math.min(genes, ROOMY) / ROOMY; i++) {
        weights.set(shuffled[taken++], module, Math.sqrt(random.nextDouble(0.88, 0.96)));
      }
    }
    noise = Arrays.stream(weights.rowSquares()).map(shared -> Math.sqrt(1 - shared)).toArray();
  }

  /** The true loadings, genes by modules. */
  public Matrix truth() {
    return weights.unitColumns();
  }

  /** The next rows of the endless sample, rows by genes. */
  public Matrix next(int count) {
    Matrix own = Matrix.gaussian(count, noise.length, random).scaleColumns(noise);
    return Matrix.gaussian(count, SIZES.length, random).timesTranspose(weights).plus(own);
  }
}
