package dev.spca.core;

import dev.spca.core.internal.model.Copies;
import java.util.Map;

/**
 * One sparse direction in the centred and scaled features.
 *
 * @param loadings the non-zero weights by feature name, in the features' order; of unit length
 * @param variance the variance of the data along the direction
 * @param explainedRatio the share of the total variance that it adds to the components before it
 * @param noise whether the data has nothing for it to show, so that its loadings name no group of
 *     related features
 */
public record Component(
    Map<String, Double> loadings, double variance, double explainedRatio, boolean noise) {
  public Component {
    loadings = Copies.of(loadings);
  }

  /** A component that is more than noise. */
  public Component(Map<String, Double> loadings, double variance, double explainedRatio) {
    this(loadings, variance, explainedRatio, false);
  }
}
