package dev.spca.formats;

import dev.spca.core.SolverReport;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A sparse canonical correlation analysis of two sets of features. The arrays must not be changed.
 *
 * @param correlations of each of x's components with y's component in the same place
 * @param warnings what a reader of the components should know, in plain words
 */
public record CcaRecord(
    String key,
    long timestamp,
    long rows,
    double lambda,
    Side x,
    Side y,
    double[] correlations,
    SolverReport solver,
    List<String> warnings)
    implements OutputRecord {

  /** One of the two sets of features. A row enters as (row − center) / scale. */
  public record Side(
      List<String> features, double[] center, double[] scale, List<Direction> components) {
    public Side {
      features = List.copyOf(features);
      components = List.copyOf(components);
    }
  }

  /**
   * One canonical direction.
   *
   * @param loadings the non-zero weights by feature name; of unit length
   * @param length the factor that turns the loadings into the canonical weights
   */
  public record Direction(Map<String, Double> loadings, double length) {
    public Direction {
      loadings = Collections.unmodifiableMap(new LinkedHashMap<>(loadings));
    }
  }

  public CcaRecord {
    warnings = List.copyOf(warnings);
  }
}
