package dev.spca.core;

import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Components;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Slow, plain mathematics that the product's fast paths are compared with. */
public final class Reference {
  private Reference() {}

  public static Matrix centered(Matrix rows) {
    double[] means =
        IntStream.range(0, rows.columns())
            .mapToDouble(j -> Vectors.sum(rows.column(j)) / rows.rows())
            .toArray();
    return Matrix.of(rows.rows(), rows.columns(), (i, j) -> rows.get(i, j) - means[j]);
  }

  public static Matrix secondMoments(Matrix rows) {
    return rows.transposeTimes(rows).times(1.0 / rows.rows());
  }

  public static Matrix covariance(Matrix rows) {
    return secondMoments(centered(rows));
  }

  public static Matrix randomSymmetric(int size, long seed) {
    return Matrix.gaussian(size, size, new SplittableRandom(seed)).symmetricPart();
  }

  /** The projection onto the Fantope, from every eigenpair. */
  public static Matrix fantope(Matrix symmetric, int components) {
    Eigenpairs pairs = Lapack.eigen(symmetric);
    double low = pairs.values()[symmetric.rows() - 1] - 1;
    double high = pairs.values()[0];
    for (int i = 0; i < 70; i++) {
      double middle = (low + high) / 2;
      if (Arrays.stream(pairs.values()).map(v -> Math.max(0, Math.min(1, v - middle))).sum()
          > components) {
        low = middle;
      } else {
        high = middle;
      }
    }
    double shift = low;
    return pairs.compose(v -> Math.max(0, Math.min(1, v - shift)));
  }

  /** The FPS solution by ADMM on the whole matrix, to a relative gap of 1e-6. */
  public static Matrix fps(Matrix covariance, int components, double lambda) {
    int size = covariance.rows();
    double rho = lambda * size;
    Matrix sparse = Matrix.zeros(size, size);
    Matrix dual = sparse;
    for (int i = 0; i < 20_000; i++) {
      Matrix x = fantope(sparse.minus(dual).plus(1 / rho, covariance), components);
      sparse = x.plus(dual).softThreshold(lambda / rho);
      dual = dual.plus(x).minus(sparse);
      double bound = Vectors.sum(Lapack.leading(covariance.plus(-rho, dual), components).values());
      if (bound - objective(covariance, x, lambda) < 1e-6 * Math.abs(bound)) {
        return x;
      }
    }
    throw new AssertionError("the reference ADMM did not converge");
  }

  public static double objective(Matrix covariance, Matrix x, double lambda) {
    return covariance.dot(x) - lambda * x.l1Norm();
  }

  /** What PCA finds when it is told each component's features. */
  public static Matrix oracle(Matrix covariance, Matrix truth) {
    Matrix found = Matrix.zeros(truth.rows(), 0);
    for (int k = 0; k < truth.columns(); k++) {
      int[] used = truth.selectColumns(k).nonZeroRows();
      Matrix block = covariance.selectRows(used).selectColumns(used);
      found = found.beside(Lapack.leading(block, 1).vectors().spreadRows(used, truth.rows()));
    }
    return found;
  }

  public static OnlineSparsePca learn(OnlineSparsePca.Builder builder, Matrix... parts) {
    OnlineSparsePca learner = builder.build();
    for (Matrix part : parts) {
      Stream.of(part.toRows()).forEach(learner::update);
    }
    return learner;
  }

  public static Matrix loadings(OnlineSparsePca learner) {
    return Components.loadings(learner.model().features(), learner.model().components());
  }
}
