package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Matrix;

/**
 * Decides which of a component's coefficients become loadings: those that are significant, and not
 * far below the largest. A loading of a stream's previous model stays down to a lower bar than a
 * new one needs, so that one near the bar does not flicker.
 *
 * @param cut the share of the component's largest coefficient that the others must reach
 * @param sparesSparse whether to leave a component uncut if few of its features are significant
 * @param previous the previous loadings of the same components; a zero column where there are none
 */
record LoadingFilter(double cut, boolean sparesSparse, Matrix previous) {
  private static final double HYSTERESIS = 0.85;

  /** A component is sparse already when under this share of the features is significant. */
  private static final double SPARSE = 0.1;

  /** Even such a component loses what is below this share of its largest coefficient. */
  private static final double NEGLIGIBLE = 0.1;

  /**
   * The coefficients, with zeros for those that are dropped.
   *
   * @param bars the size above which each coefficient is significant
   */
  Matrix apply(Matrix coefficients, Matrix bars) {
    int size = coefficients.rows();
    Matrix kept = Matrix.zeros(size, coefficients.columns());
    for (int k = 0; k < kept.columns(); k++) {
      int significant = 0;
      int before = 0;
      double largest = 0;
      for (int j = 0; j < size; j++) {
        before += previous.get(j, k) != 0 ? 1 : 0;
        if (Math.abs(coefficients.get(j, k)) > allowance(j, k) * bars.get(j, k)) {
          kept.set(j, k, coefficients.get(j, k));
          largest = Math.max(largest, Math.abs(coefficients.get(j, k)));
          significant++;
        }
      }
      boolean wasUncut = before >= HYSTERESIS * significant;
      boolean spared = sparesSparse && significant * (wasUncut ? HYSTERESIS : 1) < SPARSE * size;
      double least = largest * (spared ? Math.min(cut, NEGLIGIBLE) : cut);
      for (int j = 0; j < size; j++) {
        // Copies of the largest differ from it by rounding, and must share its fate.
        if (Math.abs(kept.get(j, k)) < allowance(j, k) * least * (1 - 1e-9)) {
          kept.set(j, k, 0);
        }
      }
    }
    return kept;
  }

  private double allowance(int feature, int component) {
    return previous.get(feature, component) != 0 ? HYSTERESIS : 1;
  }
}
