package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;

/**
 * A stream's previous model, which the next one stays with unless the rows give it cause not to.
 *
 * @param loadings no columns if there is no previous model
 * @param settled whether it had rows enough to be worth staying with; if not, only its order and
 *     signs are kept
 */
public record Predecessor(Matrix loadings, Loadings.Choices choices, boolean settled) {
  public static Predecessor none(int features) {
    return new Predecessor(Matrix.zeros(features, 0), Loadings.Choices.NONE, false);
  }

  ComponentCounts counts() {
    return settled ? choices.counts() : ComponentCounts.NONE;
  }

  /** The cut of a stage of the search, or 1 if there was none. */
  double cut(int stage) {
    return settled && stage < choices.cuts().length ? choices.cuts()[stage] : 1;
  }

  boolean uses(int feature, int component) {
    return component < loadings.columns() && loadings.get(feature, component) != 0;
  }

  /** For each column the previous component that is nearly parallel to it, or else zeros. */
  Matrix matching(Matrix columns) {
    Matrix matched = Matrix.zeros(columns.rows(), columns.columns());
    Matrix cosines = loadings.transposeTimes(columns);
    for (int k = 0; settled && k < columns.columns(); k++) {
      for (int nearest : Vectors.largest(cosines.selectColumns(k).rowSquares(), 1)) {
        if (Math.abs(cosines.get(nearest, k)) > 0.5) {
          System.arraycopy(
              loadings.column(nearest), 0, matched.data(), k * columns.rows(), columns.rows());
        }
      }
    }
    return matched;
  }

  /** As many previous components as there are axes: those that lie most along them. */
  Matrix along(Matrix axes) {
    return loadings.selectColumns(
        Vectors.largest(loadings.transposeTimes(axes).rowSquares(), axes.columns()));
  }

  /** Components that are more than noise, in the places and with the signs that they had. */
  Matrix arrange(Matrix signal) {
    // A model that was fitted elsewhere comes with no counts.
    int places =
        choices.counts().rank() == 0
            ? loadings.columns()
            : Math.min(loadings.columns(), choices.counts().signal());
    return places == 0 ? signal : Arrangement.like(signal, loadings.firstColumns(places));
  }
}
