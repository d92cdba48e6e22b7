package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.SymmetricOperator;
import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;

/**
 * A few steps of V ← soft(SV(VᵀSV)^−½): a block power method with an ℓ1 penalty. Varimax only turns
 * within the dense axes' span; this may leave it, and so can give up a broad component for a narrow
 * one that holds nearly as much.
 */
final class ThresholdedPower {
  private static final int STEPS = 20;

  /** Of the largest entry of all. */
  private static final double THRESHOLD = 0.1;

  /** Of a component's own largest entry, so that a weak component is not emptied. */
  private static final double MOST = 0.8;

  private ThresholdedPower() {}

  /** Unit columns that refinement can start from. */
  static Matrix from(Matrix start, SymmetricOperator covariance) {
    Matrix current = start;
    for (int step = 0; step < STEPS; step++) {
      Matrix image = covariance.times(current);
      Matrix next = image.times(Lapack.power(current.transposeTimes(image).symmetricPart(), -0.5));
      Matrix sizes = next.map(Math::abs);
      double common = THRESHOLD * Vectors.max(sizes.data());
      double[] thresholds = new double[next.columns()];
      Arrays.setAll(thresholds, k -> Math.min(common, MOST * Vectors.max(sizes.column(k))));
      current =
          Matrix.of(
              next.rows(), next.columns(), (j, k) -> Vectors.soft(next.get(j, k), thresholds[k]));
    }
    return Refinement.independent(current.unitColumns()) ? current.unitColumns() : start;
  }
}
