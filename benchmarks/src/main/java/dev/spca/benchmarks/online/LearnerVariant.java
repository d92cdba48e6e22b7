package dev.spca.benchmarks.online;

import dev.spca.core.OnlineSparsePca;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.model.Components;
import java.util.SplittableRandom;

/** Anything that takes rows one at a time and can name a subspace of two dimensions. */
interface LearnerVariant {
  void update(double[] row);

  Matrix subspace();

  static LearnerVariant of(OnlineSparsePca.Builder builder) {
    OnlineSparsePca learner = builder.build();
    return new LearnerVariant() {
      @Override
      public void update(double[] row) {
        learner.update(row);
      }

      @Override
      public Matrix subspace() {
        return Components.loadings(learner.model().features(), learner.model().components());
      }
    };
  }

  /** The leading eigenvectors of the second moments so far. */
  final class DensePca implements LearnerVariant {
    private final PackedSymmetric moments;

    DensePca(int features) {
      moments = PackedSymmetric.zeros(features);
    }

    @Override
    public void update(double[] row) {
      moments.addOuter(1, row);
    }

    @Override
    public Matrix subspace() {
      return Lapack.leading(moments.toMatrix(), 2).vectors();
    }
  }

  /** Oja's rule with a step of c / (t + 50), and soft thresholding by step × λₜ after each. */
  final class ThresholdedOja implements LearnerVariant {
    private final double rate;
    private final double strength;
    private Matrix basis;
    private long rows;

    /** λₜ is {@code strength}·√(log p / t). */
    ThresholdedOja(int features, double rate, double strength) {
      this.rate = rate;
      this.strength = strength;
      basis = Lapack.orthonormalize(Matrix.gaussian(features, 2, new SplittableRandom(1)));
    }

    @Override
    public void update(double[] values) {
      Matrix row = new Matrix(values.length, 1, values);
      double step = rate / (++rows + 50);
      double lambda = strength * Math.sqrt(Math.log(values.length) / (double) rows);
      Matrix moved = basis.plus(step, row.times(row.transposeTimes(basis)));
      basis = Lapack.orthonormalize(moved.softThreshold(step * lambda));
    }

    @Override
    public Matrix subspace() {
      return basis;
    }
  }
}
