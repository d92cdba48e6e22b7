package dev.spca.core.internal.online;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Covariance;
import dev.spca.core.internal.model.PackedCovariance;
import dev.spca.core.internal.scoring.NeighbourSelection;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * What a model makes of features that joined a stream late.
 *
 * <p>In the running moments, a feature that has had the share c of the rows shows only √c of its
 * correlations, so after a long history it would never reach its group. Dividing that out could
 * leave the matrix indefinite. Instead each late feature is regressed, over the rows that it has
 * had, on a few features before it, and takes the covariances that this regression implies:
 *
 * <pre>
 * S[i, j] = Σₖ wₖ S[i, k]    for i &lt; j, where k runs over j's neighbours
 * </pre>
 *
 * <p>It keeps its own variance, and the matrix stays semi-definite. Features are in the order of
 * joining, so the late ones come last.
 */
final class LateFeatures {
  /** A feature that has had this share of the rows is no longer late. */
  private static final double CAUGHT_UP = 0.9;

  /** A late feature counts towards alarms once its variance rests on so many values. */
  private static final double VALUES_TO_ALARM = 500;

  private static final double MOST_EXPLAINED = 0.99;

  private final RunningMoments moments;
  private final boolean standardize;

  LateFeatures(RunningMoments moments, boolean standardize) {
    this.moments = moments;
    this.standardize = standardize;
  }

  private boolean isLate(int feature) {
    return moments.shareSinceJoining(feature) < CAUGHT_UP;
  }

  /** The covariance that components are fitted to. */
  Covariance completed() {
    Covariance plain = moments.covariance(standardize);
    int size = plain.size();
    if (!isLate(size - 1)) {
      return plain;
    }
    PackedSymmetric matrix = PackedSymmetric.zeros(size);
    double[] ones = new double[size];
    Arrays.fill(ones, 1);
    Covariance completed = new PackedCovariance(matrix, ones);
    for (int j = 0; j < size; j++) {
      double[] column = plain.upperColumns(j, j + 1).data();
      System.arraycopy(column, 0, matrix.data(), PackedSymmetric.start(j), j + 1);
      if (isLate(j) && column[j] > 0) {
        System.arraycopy(
            implied(j, column, completed), 0, matrix.data(), PackedSymmetric.start(j), j);
      }
    }
    return completed;
  }

  /** A late feature's covariances with the earlier ones, whose own are complete. */
  private double[] implied(int feature, double[] column, Covariance completed) {
    double share = moments.shareSinceJoining(feature);
    double[] cross = new double[feature];
    Arrays.setAll(cross, i -> column[i] * Math.sqrt(moments.shareSinceJoining(i) / share));
    NeighbourSelection.Regression found =
        new NeighbourSelection(completed, moments.weight(feature)).regress(feature, cross);
    double[] implied = new double[feature];
    int[] neighbours = found.neighbours();
    Matrix theirs = completed.columns(neighbours);
    for (int k = 0; k < neighbours.length; k++) {
      for (int i = 0; i < feature; i++) {
        implied[i] += found.weights()[k] * theirs.get(i, k);
      }
    }
    double[] shared = Arrays.stream(neighbours).mapToDouble(k -> implied[k]).toArray();
    double explained = Vectors.dot(found.weights(), 0, shared, 0, shared.length);
    double most = MOST_EXPLAINED * column[feature];
    double shrink = explained > most ? Math.sqrt(most / explained) : 1;
    return Arrays.stream(implied).map(value -> shrink * value).toArray();
  }

  /** The share of the rows in which each feature of {@link #completed} counts as present. */
  double[] coverage() {
    return IntStream.range(0, moments.features())
        .mapToDouble(
            j ->
                moments.coverage(j)
                    / (isLate(j) && moments.weight(j) > 0 ? moments.shareSinceJoining(j) : 1))
        .toArray();
  }

  /**
   * The covariance that alarms rest on. It is not completed, since a correlation that is too weak
   * costs only some sensitivity, while one that is too strong raises false alarms.
   */
  Covariance forAlarms() {
    return moments.covariance(standardize, j -> !isLate(j) || moments.weight(j) >= VALUES_TO_ALARM);
  }
}
