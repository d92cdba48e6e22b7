package dev.spca.core.internal.peers;

import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Components;
import dev.spca.core.internal.model.FeatureNames;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * What is compared of a key's model. It is much smaller than the model.
 *
 * @param deviations each feature's, as the components and the detector imply it
 * @param basis an orthonormal one of the components' span
 */
public record Profile(
    String key, List<String> features, double[] centres, double[] deviations, Matrix basis) {
  /** A younger model is mostly chance. */
  private static final long FEWEST_ROWS = 100;

  /** The projection matrix that keys are compared by has the square of this many entries. */
  private static final int MOST_FEATURES = 1000;

  /** None for a model that is too young or too wide. */
  public static Optional<Profile> of(String key, SparseModel model) {
    if (model.rows() < FEWEST_ROWS
        || model.features().size() > MOST_FEATURES
        || model.breadth().isPresent()) {
      return Optional.empty();
    }
    Matrix loadings = Components.loadings(model.features(), model.components());
    double[] deviations = model.scale();
    if (Arrays.stream(deviations).allMatch(scale -> scale == 1)) {
      double[] own = model.detector().variances();
      for (int j = 0; j < own.length; j++) {
        double shared = 0;
        for (int k = 0; k < loadings.columns(); k++) {
          shared += model.components().get(k).variance() * loadings.get(j, k) * loadings.get(j, k);
        }
        deviations[j] = Math.sqrt(Math.max(own[j], shared));
      }
    }
    return Optional.of(
        new Profile(
            key,
            FeatureNames.shared(model.features()),
            model.center(),
            deviations,
            Subspaces.basis(loadings)));
  }

  /** The same with its features in the order of their names, so that keys need not agree on one. */
  Profile sorted() {
    int[] order =
        IntStream.range(0, features.size())
            .boxed()
            .sorted(Comparator.comparing(features::get))
            .mapToInt(j -> j)
            .toArray();
    return new Profile(
        key,
        Arrays.stream(order).mapToObj(features::get).toList(),
        Vectors.gather(centres, order, 0),
        Vectors.gather(deviations, order, 0),
        basis.selectRows(order));
  }

  /** Roughly the heap that this takes. */
  public long bytes() {
    return 200 + Double.BYTES * (2L * centres.length + basis.data().length);
  }
}
