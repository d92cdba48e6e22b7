package dev.spca.core.internal.fps;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Chooses the features that the solver iterates on.
 *
 * @param capacity the most features in a working set
 */
record WorkingSets(double[] variances, int capacity) {
  /** The features, and up to {@code more} of the heaviest others that vary, in ascending order. */
  int[] extend(int[] features, double[] weights, int more) {
    double[] open = new double[weights.length];
    Arrays.setAll(open, j -> variances[j] > 0 ? weights[j] : 0);
    for (int feature : features) {
      open[feature] = 0;
    }
    int[] added = Vectors.largest(open, Math.max(0, Math.min(more, capacity - features.length)));
    return IntStream.concat(IntStream.of(features), IntStream.of(added)).sorted().toArray();
  }

  /** The same, by each feature's weight in some vectors; among equals, the larger variance wins. */
  int[] extend(int[] features, Matrix vectors, int more) {
    double[] weights = vectors.rowSquares();
    Arrays.setAll(weights, j -> weights[j] + 1e-14 * variances[j]);
    return extend(features, weights, more);
  }

  /** How many features vary. */
  int candidates() {
    return Vectors.where(variances.length, j -> variances[j] > 0).length;
  }

  /** Whether a working set can take no more features, though there are more. */
  boolean isFull(int[] features) {
    return features.length >= capacity && capacity < candidates();
  }

  /** Whether a working set lacks features, and has room for some. */
  boolean mayGrow(int[] features) {
    return features.length < Math.min(capacity, candidates());
  }

  /** Whether a solve for so many components can begin where another ended. */
  boolean canStartFrom(WarmStart start, int components) {
    return start.features().length >= components
        && start.features().length <= capacity
        && Math.round(Vectors.sum(start.point().values())) == components
        && Arrays.stream(start.features()).allMatch(feature -> variances[feature] > 0);
  }
}
