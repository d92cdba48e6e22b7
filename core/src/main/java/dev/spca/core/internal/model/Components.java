package dev.spca.core.internal.model;

import dev.spca.core.Component;
import dev.spca.core.InvalidInputException;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Converts between a matrix of loadings, features by components, and named components. */
public final class Components {
  private Components() {}

  /**
   * Names the loadings V.
   *
   * @param projected VᵀSV
   * @param added the variance that each component adds to those before it
   * @param totalVariance tr(S)
   */
  public static List<Component> describe(
      List<String> features,
      Loadings loadings,
      Matrix projected,
      double[] added,
      double totalVariance) {
    // A large covariance of rows with gaps can be indefinite, and then seems to hold more.
    double claimed = Arrays.stream(added).sum();
    double total = claimed > (1 + 1e-9) * totalVariance ? claimed : totalVariance;
    return IntStream.range(0, added.length)
        .mapToObj(
            k ->
                new Component(
                    named(features, loadings.matrix().column(k)),
                    Math.max(0, projected.get(k, k)),
                    totalVariance > 0 ? added[k] / total : 0,
                    loadings.noise()[k]))
        .toList();
  }

  /**
   * The variance that each of the loadings V adds to the span of those before it, given VᵀSV. The
   * sum is what projecting the rows onto the components keeps, whatever their order and overlap.
   */
  public static double[] addedToSpan(Matrix loadings, Matrix projected) {
    Matrix gram = loadings.transposeTimes(loadings);
    Matrix open = Matrix.identity(gram.rows()); // Gram-Schmidt, on the coefficients of V's columns
    double[] added = new double[gram.rows()];
    for (int k = 0; k < added.length; k++) {
      Matrix direction = open.selectColumns(k);
      Matrix image = gram.times(direction);
      double squaredLength = direction.dot(image);
      if (squaredLength > 1e-10) {
        added[k] = Math.max(0, direction.dot(projected.times(direction)) / squaredLength);
        open = open.plus(-1 / squaredLength, direction.times(image.transposeTimes(open)));
      }
    }
    return added;
  }

  /**
   * The variance of each component's scores that those before it do not predict: the squared
   * diagonal of the Cholesky factor of VᵀSV. This is the adjusted variance of Zou, Hastie and
   * Tibshirani, "Sparse Principal Component Analysis". It is low for correlated components, so its
   * sum can fall when one is added.
   */
  public static double[] adjusted(Matrix projected) {
    Matrix remaining = projected;
    double[] added = new double[projected.rows()];
    for (int k = 0; k < added.length; k++) {
      if (remaining.get(k, k) > 1e-13 * projected.get(k, k)) {
        added[k] = remaining.get(k, k);
        Matrix column = remaining.selectColumns(k).times(1 / Math.sqrt(added[k]));
        remaining = remaining.minus(column.timesTranspose(column));
      }
    }
    return added;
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

  /**
   * A model's loadings as a matrix, with a row for each of some features, which need not be its
   * own.
   */
  public static Matrix loadingsAmong(List<String> features, SparseModel model) {
    Matrix own = loadings(model.features(), model.components());
    if (features.equals(model.features())) {
      return own;
    }
    int[] places = FeatureNames.places(features, model.features());
    return Matrix.of(
        places.length, own.columns(), (j, k) -> places[j] < 0 ? 0 : own.get(places[j], k));
  }

  /** The Frobenius distance between the projections of two models, whose features may differ. */
  public static double distance(SparseModel model, SparseModel other) {
    List<String> all =
        model.features().equals(other.features())
            ? model.features()
            : Stream.concat(model.features().stream(), other.features().stream())
                .distinct()
                .toList();
    return Subspaces.distance(loadingsAmong(all, model), loadingsAmong(all, other));
  }
}
