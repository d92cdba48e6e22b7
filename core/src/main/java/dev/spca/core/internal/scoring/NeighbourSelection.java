package dev.spca.core.internal.scoring;

import dev.spca.core.internal.model.Covariance;
import java.util.Arrays;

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
    toCorrelations(feature, cross);
    // Given the neighbours so far, cross is each candidate's covariance with the feature,
    // spread its variance, and unexplained the feature's own.
    double[] spread = new double[feature];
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
      double[] column = factorColumn(best, feature, factor, count, spread[best]);
      double share = cross[best] / Math.sqrt(spread[best]);
      for (int i = 0; i < feature; i++) {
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
    return count == 0
        ? new Regression(NO_NEIGHBOURS, NO_WEIGHTS, variance)
        : new Regression(
            Arrays.copyOf(chosen, count), weights(feature, chosen, factor, along, count), variance);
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
      int pivot, int length, double[][] factor, int count, double spread) {
    double[] column = covariance.columnTop(pivot, length);
    toCorrelations(pivot, column);
    for (int k = 0; k < count; k++) {
      double[] earlier = factor[k];
      double overlap = earlier[pivot];
      for (int i = 0; i < length; i++) {
        column[i] -= overlap * earlier[i];
      }
    }
    double scale = 1 / Math.sqrt(spread);
    for (int i = 0; i < length; i++) {
      column[i] *= scale;
    }
    return column;
  }

  /** Back-substitution through the Cholesky factor, then back from correlations to units. */
  private double[] weights(
      int feature, int[] chosen, double[][] factor, double[] along, int count) {
    double[] weights = Arrays.copyOf(along, count);
    for (int k = count - 1; k >= 0; k--) {
      for (int later = k + 1; later < count; later++) {
        weights[k] -= factor[k][chosen[later]] * weights[later];
      }
      weights[k] /= factor[k][chosen[k]];
    }
    for (int k = 0; k < count; k++) {
      weights[k] *= inverseDeviations[chosen[k]] / inverseDeviations[feature];
    }
    return weights;
  }

  private void toCorrelations(int feature, double[] covariances) {
    double own = inverseDeviations[feature];
    for (int i = 0; i < covariances.length; i++) {
      covariances[i] = covariances[i] * own * inverseDeviations[i];
    }
  }
}
