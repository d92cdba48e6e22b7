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

/**
 * What monitoring needs of one estimate. Its size does not grow with the number of features.
 *
 * @param sequence the estimate's sequence
 * @param explainedRatio the share of the total variance that the components explain together
 * @param activeFeatures how many features have a loading in any component
 * @param progress empty for a batch fit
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
    Optional<Progress> progress)
    implements OutputRecord {

  private static final int TOP_LOADINGS = 5;

  /**
   * A component in brief.
   *
   * @param topLoadings its few loadings of greatest size, the greatest first
   */
  public record ComponentSummary(Map<String, Double> topLoadings, double explainedRatio) {
    public ComponentSummary {
      topLoadings = Collections.unmodifiableMap(new LinkedHashMap<>(topLoadings));
    }
  }

  public MetricsRecord {
    components = List.copyOf(components);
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
        progress);
  }

  private static ComponentSummary summarize(Component component) {
    Map<String, Double> top = new LinkedHashMap<>();
    component.loadings().entrySet().stream()
        .sorted(Comparator.comparingDouble(loading -> -Math.abs(loading.getValue())))
        .limit(TOP_LOADINGS)
        .forEachOrdered(loading -> top.put(loading.getKey(), loading.getValue()));
    return new ComponentSummary(top, component.explainedRatio());
  }
}
