package dev.spca.batch;

import dev.spca.batch.internal.manifold.SparseNorm;
import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;

/** Slow, plain solvers on a whole covariance, to hold the real ones against. */
public final class References {
  private References() {}

  public static double stiefelObjective(Matrix s, Matrix z, SparseNorm norm, double lambda) {
    return lambda * norm.of(z) - z.dot(s.times(z)) / 2;
  }

  /** Manifold proximal gradient with a safe step, which cannot improve a stationary point. */
  public static Matrix stiefelDescent(
      Matrix s, Matrix start, SparseNorm norm, double lambda, int steps) {
    double step = 1 / Lapack.leading(s, 1).values()[0];
    Matrix z = start;
    Matrix multiplier = Matrix.zeros(z.columns(), z.columns());
    for (int k = 0; k < steps; k++) {
      Matrix ascent = z.plus(step, s.times(z));
      Matrix target = z;
      for (int inner = 0; inner < 200; inner++) {
        target = norm.prox(ascent.plus(step, z.times(multiplier)), step * lambda);
        Matrix slack = z.transposeTimes(target.minus(z)).symmetricPart();
        multiplier = multiplier.plus(-1 / step, slack);
        if (slack.norm() < 1e-10) {
          break;
        }
      }
      z = Lapack.polar(target);
    }
    return z;
  }

  /** The elastic-net objective at the best rotation for B. */
  public static double elasticNetObjective(Matrix s, Matrix b, double ridge, double lambda) {
    Matrix image = s.times(b);
    return b.plus(-2, Lapack.polar(image)).dot(image) + ridge * b.dot(b) + lambda * b.l1Norm();
  }

  /** Variable projection from the leading eigenvectors. */
  public static Matrix elasticNetDescent(
      Matrix s, int components, double ridge, double lambda, int steps) {
    Eigenpairs axes = Lapack.leading(s, components);
    double step = 1 / (2 * axes.values()[0]);
    Matrix b = axes.vectors();
    for (int k = 0; k < steps; k++) {
      b =
          b.plus(-2 * step, s.times(b.minus(Lapack.polar(s.times(b)))))
              .softThreshold(step * lambda)
              .times(1 / (1 + 2 * step * ridge));
    }
    return b;
  }
}
