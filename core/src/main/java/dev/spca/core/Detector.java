package dev.spca.core;

import java.util.List;
import java.util.OptionalDouble;

/**
 * What scoring needs beyond the components. All of it is in centred and scaled units, and the
 * arrays must not be changed.
 *
 * @param scoreCovariance the covariance of the least-squares scores, for T²
 * @param variances for each feature, the variance left unexplained; 0 leaves the feature out
 * @param neighbours for each feature, the earlier features that predict it; empty for {@link
 *     Kind#RESIDUALS}
 * @param weights the regression weights of those neighbours
 * @param alarmRate the share of normal rows that may raise an alarm
 * @param limits the anomaly that each share of normal rows exceeds, the largest share first; only
 *     those that enough rows have been seen for
 */
public record Detector(
    Kind kind,
    double[][] scoreCovariance,
    double[] variances,
    int[][] neighbours,
    double[][] weights,
    double alarmRate,
    List<Limit> limits) {

  /** How the anomaly statistic is formed. */
  public enum Kind {
    /** A Mahalanobis distance in which each feature is predicted from a few others. */
    NEIGHBOURS,
    /** T² plus each squared residual over its variance, for solvers that never see a covariance. */
    RESIDUALS
  }

  /** A share {@code rate} of normal rows has an anomaly above {@code anomaly}. */
  public record Limit(double rate, double anomaly) {}

  public Detector {
    limits = List.copyOf(limits);
  }

  /** The limit for {@link #alarmRate}; empty while the model is warming up. */
  public OptionalDouble limit() {
    return limit(alarmRate);
  }

  /** The limit for any rate within the known ones, interpolated on logarithmic scales. */
  public OptionalDouble limit(double rate) {
    for (int i = 0; i < limits.size(); i++) {
      Limit rarer = limits.get(i);
      if (rarer.rate() == rate) {
        return OptionalDouble.of(rarer.anomaly());
      }
      if (i > 0 && rarer.rate() < rate && rate < limits.get(i - 1).rate()) {
        Limit commoner = limits.get(i - 1);
        double along = Math.log(rate / commoner.rate()) / Math.log(rarer.rate() / commoner.rate());
        return OptionalDouble.of(
            Math.pow(commoner.anomaly(), 1 - along) * Math.pow(rarer.anomaly(), along));
      }
    }
    return OptionalDouble.empty();
  }

  /** The same detector with other limits. */
  public Detector withLimits(double rate, List<Limit> newLimits) {
    return new Detector(kind, scoreCovariance, variances, neighbours, weights, rate, newLimits);
  }
}
