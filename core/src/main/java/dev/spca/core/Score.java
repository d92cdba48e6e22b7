package dev.spca.core;

import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * One row, judged by a model that has not learned from it.
 *
 * @param row the row's number, from 1
 * @param statistics empty before there is any model
 * @param limit the anomaly above which a row is flagged; empty while the model is warming up
 */
public record Score(
    long row, Optional<Statistics> statistics, OptionalDouble limit, boolean alarm) {

  /**
   * How a row lies to a model.
   *
   * @param scores the least-squares coordinates along the components
   * @param t2 Hotelling's T² of the scores
   * @param q the squared distance from the components' span
   * @param anomaly the statistic that alarms rest on; near the number of features for a normal row
   * @param contributions for the likeliest culprits, largest first, the share of the anomaly that
   *     would vanish if that feature alone were corrected
   */
  public record Statistics(
      double[] scores, double t2, double q, double anomaly, Map<String, Double> contributions) {}

  /** Whether the model cannot raise alarms yet. */
  public boolean warmingUp() {
    return limit.isEmpty();
  }
}
