package dev.spca.formats;

import dev.spca.core.Component;
import dev.spca.core.Progress;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/**
 * What monitoring needs of one estimate. Its size does not grow with the number of features.
 *
 * @param sequence the estimate's sequence
 * @param explainedRatio the share of the total variance that the components explain together
 * @param activeFeatures how many features have a loading in any component
 * @param progress empty for a batch fit
 * @param keptVariance as in the model; empty in a record that was written without it
 * @param time as in the estimate
 */
public record MetricsRecord(
    String key,
    long timestamp,
    long sequence,
    long rows,
    String algorithm,
    double lambda,
    double explainedRatio,
    int activeFeatures,
    List<ComponentSummary> components,
    SolverReport solver,
    Optional<Progress> progress,
    OptionalDouble keptVariance,
    OptionalLong time)
    implements OutputRecord {

  private static final int TOP_LOADINGS = 5;

  /**
   * A component in brief.
   *
   * @param topLoadings its few loadings of greatest size, the greatest first; none if it is noise
   * @param noise whether it is only noise, and so names no group of related features
   */
  public record ComponentSummary(
      Map<String, Double> topLoadings, double explainedRatio, boolean noise) {
    public ComponentSummary {
      topLoadings = Collections.unmodifiableMap(new LinkedHashMap<>(topLoadings));
    }

    /** A component that is more than noise. */
    public ComponentSummary(Map<String, Double> topLoadings, double explainedRatio) {
      this(topLoadings, explainedRatio, false);
    }
  }

  public MetricsRecord {
    components = List.copyOf(components);
  }

  /** Metrics whose kept variance and time are not known. */
  public MetricsRecord(
      String key,
      long timestamp,
      long sequence,
      long rows,
      String algorithm,
      double lambda,
      double explainedRatio,
      int activeFeatures,
      List<ComponentSummary> components,
      SolverReport solver,
      Optional<Progress> progress) {
    this(
        key,
        timestamp,
        sequence,
        rows,
        algorithm,
        lambda,
        explainedRatio,
        activeFeatures,
        components,
        solver,
        progress,
        OptionalDouble.empty(),
        OptionalLong.empty());
  }

  /** The metrics that go with an estimate. */
  public static MetricsRecord of(EstimateRecord estimate, Optional<Progress> progress) {
    SparseModel model = estimate.model();
    return new MetricsRecord(
        estimate.key(),
        estimate.timestamp(),
        estimate.sequence(),
        model.rows(),
        model.algorithm(),
        model.lambda(),
        model.explainedRatio(),
        model.activeFeatures(),
        model.components().stream().map(MetricsRecord::summarize).toList(),
        model.solver(),
        progress,
        model.keptVariance(),
        estimate.time());
  }

  private static ComponentSummary summarize(Component component) {
    Map<String, Double> top = new LinkedHashMap<>();
    component.loadings().entrySet().stream()
        .sorted(Comparator.comparingDouble(loading -> -Math.abs(loading.getValue())))
        .limit(component.noise() ? 0 : TOP_LOADINGS)
        .forEachOrdered(loading -> top.put(loading.getKey(), loading.getValue()));
    return new ComponentSummary(top, component.explainedRatio(), component.noise());
  }
}
