package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.SymmetricOperator;

/**
 * Where some components' loadings start from, and whether they are refined from there or only cut.
 */
record Start(Matrix loadings, boolean refine) {
  /** The leading dense axes, turned to be as simple as they can. */
  static Start rotated(Matrix axes, int groups) {
    return new Start(Varimax.rotate(axes.firstColumns(groups)), true);
  }

  /** This start, moved towards narrower components. */
  Start narrowed(SymmetricOperator covariance) {
    return new Start(ThresholdedPower.from(loadings, covariance), refine);
  }
}
