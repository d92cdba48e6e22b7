package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.linalg.SymmetricOperator;
import dev.spca.core.internal.linalg.Vectors;
import java.util.function.UnaryOperator;

/**
 * Yuan and Zhang, "Truncated Power Method for Sparse Eigenvalue Problems": v ← the largest entries
 * of Sv, for one component after another, with S projected off those before it. Each starts from
 * the few axes that are least spanned.
 */
final class TruncatedPower {
  private static final int STARTS = 3;
  private static final int MAX_STEPS = 25;

  private TruncatedPower() {}

  /** A unit column for each count of loadings. */
  static Matrix from(Matrix axes, SymmetricOperator covariance, int[] counts) {
    Matrix found = Matrix.zeros(axes.rows(), 0);
    for (int count : counts) {
      Matrix basis = found.columns() == 0 ? found : Subspaces.basis(found);
      UnaryOperator<Matrix> outside =
          block -> basis.columns() == 0 ? block : Subspaces.outside(block, basis);
      Matrix left = outside.apply(axes);
      Matrix image = outside.apply(covariance.times(left));
      Eigenpairs ritz = Lapack.eigen(left.transposeTimes(image).symmetricPart());
      image = image.times(ritz.vectors().firstColumns(Math.min(STARTS, axes.columns())));
      Matrix spanned = basis.columns() == 0 ? basis : covariance.times(basis);
      Matrix current = Matrix.zeros(image.rows(), image.columns());
      for (int step = 0; step < MAX_STEPS; step++) {
        Matrix before = current;
        current = Loadings.keepLargest(image, count);
        // The product is with the sparse vectors, which is cheaper.
        image =
            outside.apply(
                covariance.times(current).minus(spanned.times(basis.transposeTimes(current))));
        if (current.minus(before).norm() < 0.01) {
          break;
        }
      }
      int[] best = Vectors.largest(current.transposeTimes(image).diagonal(), 1);
      found = found.beside(current.selectColumns(best.length == 0 ? 0 : best[0]));
    }
    return found;
  }
}
