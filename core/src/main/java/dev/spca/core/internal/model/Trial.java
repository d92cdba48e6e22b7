package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Matrix;

/**
 * The loadings that one start gives at one cut.
 *
 * @param starved whether some component had nothing above its threshold
 * @param kept their variance, with that of the components before them, as a share of what as many
 *     dense ones hold
 */
record Trial(double cut, Matrix loadings, boolean starved, double kept) {
  /** Loadings that are at most this many times as many as others are about as sparse. */
  static final double NEARLY_AS_FEW = 1.1;

  /** A difference in {@link #kept} that counts. */
  static final double CLEARLY_MORE = 0.005;

  int size() {
    return Loadings.nonZeros(loadings);
  }
}
