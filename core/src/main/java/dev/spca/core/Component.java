package dev.spca.core;

import dev.spca.core.internal.model.Copies;
import java.util.Map;
import java.util.Optional;

/**
 * One sparse direction in the centred and scaled features.
 *
 * @param loadings the non-zero weights by feature name, in the features' order; of unit length
 * @param variance the variance of the data along the direction
 * @param explainedRatio the share of the total variance that it adds to the components before it
 * @param noise whether the data has nothing for it to show, so that its loadings name no group of
 *     related features
 * @param stability empty unless the fit was resampled
 */
public record Component(
    Map<String, Double> loadings,
    double variance,
    double explainedRatio,
    boolean noise,
    Optional<Stability> stability) {
  public Component {
    loadings = Copies.of(loadings);
  }

  /** A component that is more than noise. */
  public Component(Map<String, Double> loadings, double variance, double explainedRatio) {
    this(loadings, variance, explainedRatio, false);
  }

  /** A component of a fit that was not resampled. */
  public Component(
      Map<String, Double> loadings, double variance, double explainedRatio, boolean noise) {
    this(loadings, variance, explainedRatio, noise, Optional.empty());
  }

  /** The same component, with what resampling has shown of it. */
  public Component with(Stability found) {
    return new Component(loadings, variance, explainedRatio, noise, Optional.of(found));
  }
}
