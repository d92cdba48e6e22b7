package dev.spca.core;

import dev.spca.core.internal.model.Copies;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * What scoring needs beyond the components. All of it is in centred and scaled units. It is
 * immutable: arrays are copied as they go in and out, so take them once, outside a loop.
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
    scoreCovariance = Copies.of(scoreCovariance);
    variances = variances.clone();
    neighbours = Copies.of(neighbours);
    weights = Copies.of(weights);
    limits = List.copyOf(limits);
  }

  @Override
  public double[][] scoreCovariance() {
    return Copies.of(scoreCovariance);
  }

  @Override
  public double[] variances() {
    return variances.clone();
  }

  @Override
  public int[][] neighbours() {
    return Copies.of(neighbours);
  }

  @Override
  public double[][] weights() {
    return Copies.of(weights);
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

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Detector that && Arrays.deepEquals(fields(), that.fields());
  }

  @Override
  public int hashCode() {
    return Arrays.deepHashCode(fields());
  }

  private Object[] fields() {
    return new Object[] {kind, scoreCovariance, variances, neighbours, weights, alarmRate, limits};
  }
}
