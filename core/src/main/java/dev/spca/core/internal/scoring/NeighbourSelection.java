package dev.spca.core.internal.scoring;

import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Covariance;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;

/**
 * Forward selection of the few earlier features that best predict a feature, by a partial Cholesky
 * factorisation of their correlations. A neighbour is taken only if it explains more than chance
 * would, so the result is usable with fewer rows than features too.
 */
public final class NeighbourSelection {
  /** A feature ≈ Σ weights·neighbours, with an error of this variance. */
  public record Regression(int[] neighbours, double[] weights, double variance) {}

  private static final double SMALLEST_GAIN = 0.015;
  private static final double ROUNDING = 1e-5;
  private static final int[] NO_NEIGHBOURS = {};
  private static final double[] NO_WEIGHTS = {};

  private final Covariance covariance;
  private final double[] variances;
  private final double[] inverseDeviations;
  private final double rows;
  private final double neededGain;
  private final int limit;

  public NeighbourSelection(Covariance covariance, double rows) {
    this.covariance = covariance;
    this.rows = rows;
    variances = covariance.diagonal();
    inverseDeviations = Arrays.stream(variances).map(v -> v > 0 ? 1 / Math.sqrt(v) : 0).toArray();
    neededGain = Math.max(SMALLEST_GAIN, 2 * Math.log(variances.length + 1) / rows);
    limit = (int) Math.min(Detectors.MAX_NEIGHBOURS, rows / 16);
  }

  /**
   * Regresses a feature on the earlier ones, given its covariances with them, which are used up.
   */
  public Regression regress(int feature, double[] cross) {
    return select(
        feature,
        cross,
        new Candidates(
            place -> place, inverseDeviations, other -> covariance.columnTop(other, feature)));
  }

  /** Regresses a feature on those of some earlier ones that are worth it. */
  public Regression regressAmong(int feature, int[] others) {
    return select(
        feature,
        covariance.columnAt(feature, others),
        new Candidates(
            place -> others[place],
            Vectors.gather(inverseDeviations, others, 0),
            other -> covariance.columnAt(other, others)));
  }

  /**
   * The features to choose from, by their places.
   *
   * @param covariances gives theirs with a feature
   */
  private record Candidates(
      IntUnaryOperator feature, double[] inverseDeviations, IntFunction<double[]> covariances) {}

  private Regression select(int feature, double[] cross, Candidates candidates) {
    toCorrelations(feature, cross, candidates);
    // Given the neighbours so far, cross is each candidate's covariance with the feature,
    // spread its variance, and unexplained the feature's own.
    double[] spread = new double[cross.length];
    Arrays.fill(spread, 1);
    double unexplained = 1;
    int[] chosen = new int[limit];
    double[][] factor = new double[limit][];
    double[] along = new double[limit];
    int count = 0;
    while (count < limit && unexplained > Detectors.VARIANCE_FLOOR) {
      int best = strongest(cross, spread, neededGain * unexplained, unexplained + ROUNDING);
      if (best < 0) {
        break;
      }
      double[] column = factorColumn(best, candidates, factor, count, spread[best]);
      double share = cross[best] / Math.sqrt(spread[best]);
      for (int i = 0; i < cross.length; i++) {
        cross[i] -= share * column[i];
        spread[i] -= column[i] * column[i];
      }
      unexplained -= share * share;
      chosen[count] = best;
      factor[count] = column;
      along[count++] = share;
      if (contradict(cross, spread, unexplained)) {
        break;
      }
    }
    // The error on new rows exceeds the fitted one (Akaike's final prediction error); a neighbour
    // that was searched for counts three times.
    double optimism = (rows + 3 * count) / (rows - 3 * count);
    double variance = variances[feature] * Detectors.unexplained(unexplained, rows) * optimism;
    if (count == 0) {
      return new Regression(NO_NEIGHBOURS, NO_WEIGHTS, variance);
    }
    int[] neighbours = new int[count];
    double[] weights = backSubstitute(chosen, factor, Arrays.copyOf(along, count));
    for (int k = 0; k < count; k++) {
      neighbours[k] = candidates.feature.applyAsInt(chosen[k]);
      weights[k] *= inverseDeviations[neighbours[k]] / inverseDeviations[feature];
    }
    return new Regression(neighbours, weights, variance);
  }

  /** Whether the correlations cannot all be true, so that a further neighbour would be chance. */
  private static boolean contradict(double[] cross, double[] spread, double unexplained) {
    for (int i = 0; i < cross.length; i++) {
      if (cross[i] * cross[i] > (unexplained + ROUNDING) * (spread[i] + ROUNDING)) {
        return true;
      }
    }
    return false;
  }

  /** A gain above {@code most} is impossible, and comes of correlations over different rows. */
  private static int strongest(double[] cross, double[] spread, double needed, double most) {
    int best = -1;
    double bestGain = needed;
    for (int i = 0; i < cross.length; i++) {
      if (cross[i] * cross[i] > bestGain * spread[i]
          && spread[i] > 1e-8
          && cross[i] * cross[i] <= most * spread[i]) {
        best = i;
        bestGain = cross[i] * cross[i] / spread[i];
      }
    }
    return best;
  }

  private double[] factorColumn(
      int pivot, Candidates candidates, double[][] factor, int count, double spread) {
    int feature = candidates.feature.applyAsInt(pivot);
    double[] column = candidates.covariances.apply(feature);
    toCorrelations(feature, column, candidates);
    for (int k = 0; k < count; k++) {
      Vectors.addMultiple(-factor[k][pivot], factor[k], column);
    }
    double scale = 1 / Math.sqrt(spread);
    for (int i = 0; i < column.length; i++) {
      column[i] *= scale;
    }
    return column;
  }

  /** Solves for the weights through the Cholesky factor, in place. */
  private static double[] backSubstitute(int[] chosen, double[][] factor, double[] weights) {
    for (int k = weights.length - 1; k >= 0; k--) {
      for (int later = k + 1; later < weights.length; later++) {
        weights[k] -= factor[k][chosen[later]] * weights[later];
      }
      weights[k] /= factor[k][chosen[k]];
    }
    return weights;
  }

  private void toCorrelations(int feature, double[] covariances, Candidates candidates) {
    double own = inverseDeviations[feature];
    double[] theirs = candidates.inverseDeviations;
    for (int i = 0; i < covariances.length; i++) {
      covariances[i] = covariances[i] * own * theirs[i];
    }
  }
}
