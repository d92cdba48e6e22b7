package dev.spca.core.internal.model;

import dev.spca.core.Component;
import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.linalg.Matrix;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Converts between a matrix of loadings, features by components, and named components. */
public final class Components {
  private Components() {}

  /**
   * Names the loadings V and works out the variance that each adds to those before it: the squared
   * diagonal of the Cholesky factor of VᵀSV (Zou, Hastie and Tibshirani, "Sparse Principal
   * Component Analysis").
   *
   * @param projected VᵀSV
   * @param totalVariance tr(S)
   */
  public static List<Component> describe(
      List<String> features, Matrix loadings, Matrix projected, double totalVariance) {
    List<Component> components = new ArrayList<>();
    Matrix remaining = projected;
    for (int j = 0; j < loadings.columns(); j++) {
      double added = remaining.get(j, j);
      if (added > 1e-13 * projected.get(j, j)) {
        Matrix column = remaining.selectColumns(j).times(1 / Math.sqrt(added));
        remaining = remaining.minus(column.timesTranspose(column));
      } else {
        added = 0;
      }
      components.add(
          new Component(
              named(features, loadings.column(j)),
              Math.max(0, projected.get(j, j)),
              totalVariance > 0 ? added / totalVariance : 0));
    }
    return components;
  }

  /** The non-zero weights by name. */
  public static Map<String, Double> named(List<String> features, double[] weights) {
    Map<String, Double> named = new LinkedHashMap<>();
    for (int i = 0; i < weights.length; i++) {
      if (weights[i] != 0) {
        named.put(features.get(i), weights[i]);
      }
    }
    return named;
  }

  /** The loadings as a matrix, features by components. */
  public static Matrix loadings(List<String> features, List<Component> components) {
    return matrix(features, components.stream().map(Component::loadings).toList());
  }

  /** Named weights as a matrix with one row for each feature. */
  public static Matrix matrix(List<String> features, List<Map<String, Double>> columns) {
    Map<String, Integer> places = new HashMap<>();
    for (int i = 0; i < features.size(); i++) {
      places.put(features.get(i), i);
    }
    Matrix result = Matrix.zeros(features.size(), columns.size());
    for (int j = 0; j < columns.size(); j++) {
      for (Map.Entry<String, Double> loading : columns.get(j).entrySet()) {
        Integer place = places.get(loading.getKey());
        if (place == null) {
          throw new InvalidInputException(
              "a loading names the unknown feature " + loading.getKey());
        }
        result.set(place, j, loading.getValue());
      }
    }
    return result;
  }
}
