package dev.spca.core;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Pairs of sparse directions, one in each of two sets of features, along which the two correlate
 * most. The arrays must not be changed.
 *
 * @param correlations of each of x's components with y's component in the same place, descending
 * @param warnings what a reader of the components should know, in plain words
 */
public record CcaModel(
    long rows,
    double lambda,
    Side x,
    Side y,
    double[] correlations,
    SolverReport solver,
    List<String> warnings) {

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
   * @param loadings the non-zero weights by feature name, in the features' order; of unit length
   * @param length the factor that turns the loadings into weights whose score has variance 1
   */
  public record Direction(Map<String, Double> loadings, double length) {
    public Direction {
      loadings = Collections.unmodifiableMap(new LinkedHashMap<>(loadings));
    }
  }

  public CcaModel {
    warnings = List.copyOf(warnings);
  }
}
