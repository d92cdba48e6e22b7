package dev.spca.batch.internal.fit;

import dev.spca.batch.internal.data.Sums;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Components;
import dev.spca.core.internal.model.ModelBuilder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * How much of each component is only a difference between the sites' means.
 *
 * @param shifts for each component, the sum over the sites of their rows times their squared mean
 *     score
 */
record SiteShifts(double[] shifts) {
  /** The share of a component's variance, beyond what chance gives, that is worth a warning. */
  private static final double SHAPING = 0.2;

  /** One site's part, from its sums about the model's centre. */
  static SiteShifts of(SparseModel model, Sums sums) {
    double[] means = sums.meanDeviations();
    double[] scales = model.scale();
    Matrix scores =
        Components.loadings(model.features(), model.components())
            .transposeTimes(Matrix.of(means.length, 1, (j, k) -> means[j] / scales[j]));
    return new SiteShifts(scores.map(score -> sums.rows() * score * score).data());
  }

  /**
   * The model, with a warning if the sum of the sites' replies shows that a shift has shaped it.
   */
  static SparseModel warn(SparseModel model, Message sum, Fit fit) {
    if (!sum.has("shifts") || !fit.settings().input().center()) {
      return model;
    }
    double[] shifts = sum.as(SiteShifts.class).shifts;
    double[] shares = new double[shifts.length];
    Arrays.setAll(shares, k -> shifts[k] / model.rows() / model.components().get(k).variance());
    List<String> warnings = new ArrayList<>(model.warnings());
    for (int k : Vectors.largest(shares, 1)) {
      if (shares[k] > SHAPING + 3.0 * fit.sites() / model.rows()) {
        warnings.add(
            "%d%% of component %d is a difference between the sites' means; if that comes from how they measure, use --center-by-site"
                .formatted(Math.min(100, Math.round(100 * shares[k])), k + 1));
      }
    }
    return ModelBuilder.from(model).warnings(warnings).build();
  }
}
