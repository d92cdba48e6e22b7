package dev.spca.core;

import dev.spca.core.internal.model.Copies;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * One row, judged by a model that has not learned from it.
 *
 * @param row the row's number, from 1
 * @param statistics empty before there is any model, and for a row that is not judged
 * @param limit the anomaly above which a row is flagged; empty while the model is warming up
 * @param severity how unusual the last few rows are, as a multiple of the level at which an {@link
 *     Incident} opens by default; empty until that level is known
 * @param incident whether the row is inside an incident
 * @param culprits the features that are most to blame, the largest share first; empty outside an
 *     incident
 * @param critical whether that incident is {@linkplain Incident#critical critical} by this row
 */
public record Score(
    long row,
    Optional<Statistics> statistics,
    OptionalDouble limit,
    boolean alarm,
    OptionalDouble severity,
    boolean incident,
    List<Culprit> culprits,
    boolean critical) {

  public Score {
    culprits = List.copyOf(culprits);
  }

  /** A score that is not critical. */
  public Score(
      long row,
      Optional<Statistics> statistics,
      OptionalDouble limit,
      boolean alarm,
      OptionalDouble severity,
      boolean incident,
      List<Culprit> culprits) {
    this(row, statistics, limit, alarm, severity, incident, culprits, false);
  }

  /** A score without a severity, outside any incident. */
  public Score(long row, Optional<Statistics> statistics, OptionalDouble limit, boolean alarm) {
    this(row, statistics, limit, alarm, OptionalDouble.empty(), false, List.of());
  }

  /**
   * A feature that is blamed for an incident.
   *
   * @param share its share of the blame over the last few rows, from 0 to 1
   * @param reading its value in this row; empty if it is missing
   * @param expected what the model expected of it, given the rest of the row, in the same units;
   *     empty if the reading is missing
   * @param earlier in the row that opens an incident, its readings in the few rows before, from the
   *     oldest
   */
  public record Culprit(
      String feature,
      double share,
      OptionalDouble reading,
      OptionalDouble expected,
      List<Double> earlier) {
    public Culprit {
      earlier = List.copyOf(earlier);
    }

    /** One without earlier readings. */
    public Culprit(String feature, double share, OptionalDouble reading, OptionalDouble expected) {
      this(feature, share, reading, expected, List.of());
    }
  }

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
      double[] scores, double t2, double q, double anomaly, Map<String, Double> contributions) {
    public Statistics {
      scores = scores.clone();
      contributions = Copies.of(contributions);
    }

    @Override
    public double[] scores() {
      return scores.clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Statistics that && Arrays.deepEquals(fields(), that.fields());
    }

    @Override
    public int hashCode() {
      return Arrays.deepHashCode(fields());
    }

    private Object[] fields() {
      return new Object[] {scores, t2, q, anomaly, contributions};
    }
  }

  /** Whether the model cannot raise alarms yet. */
  public boolean warmingUp() {
    return limit.isEmpty();
  }
}
