package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** What a model says when its components should not be taken at face value. */
public final class Warnings {
  public static final String STARVED =
      "the penalty left a component empty, so it shows only its strongest feature; lower --lambda or --components";

  /**
   * A feature swamps the rest when it has this many times the median variance, and a large share.
   */
  private static final double SWAMPING_RATIO = 100;

  private static final double SWAMPING_SHARE = 0.3;

  private Warnings() {}

  /** Suggests standardising, if one feature's variance swamps the rest. */
  public static Optional<String> swamping(List<String> features, double[] variances) {
    double[] sorted = Arrays.stream(variances).filter(v -> v > 0).sorted().toArray();
    if (sorted.length < 2) {
      return Optional.empty();
    }
    double largest = sorted[sorted.length - 1];
    double share = largest / Vectors.sum(sorted);
    if (share < SWAMPING_SHARE || largest < SWAMPING_RATIO * sorted[(sorted.length - 1) / 2]) {
      return Optional.empty();
    }
    return Optional.of(
        "%s holds %d%% of all the variance; if the features are in different units, use --standardize"
            .formatted(features.get(Vectors.largest(variances, 1)[0]), Math.round(100 * share)));
  }

  public static String fewVary(int varying, int components) {
    return "only %d of the features vary, so there are %d components and not %d"
        .formatted(varying, varying, components);
  }
}
