package dev.spca.core;

import dev.spca.core.internal.model.Copies;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Pairs of sparse directions, one in each of two sets of features, along which the two correlate
 * most. It is immutable: arrays are copied as they go in and out.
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
      center = center.clone();
      scale = scale.clone();
      components = List.copyOf(components);
    }

    @Override
    public double[] center() {
      return center.clone();
    }

    @Override
    public double[] scale() {
      return scale.clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Side that && Arrays.deepEquals(fields(), that.fields());
    }

    @Override
    public int hashCode() {
      return Arrays.deepHashCode(fields());
    }

    private Object[] fields() {
      return new Object[] {features, center, scale, components};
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
      loadings = Copies.of(loadings);
    }
  }

  public CcaModel {
    correlations = correlations.clone();
    warnings = List.copyOf(warnings);
  }

  @Override
  public double[] correlations() {
    return correlations.clone();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof CcaModel that && Arrays.deepEquals(fields(), that.fields());
  }

  @Override
  public int hashCode() {
    return Arrays.deepHashCode(fields());
  }

  private Object[] fields() {
    return new Object[] {rows, lambda, x, y, correlations, solver, warnings};
  }
}
