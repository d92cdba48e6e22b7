package dev.spca.core;

import dev.spca.core.internal.incidents.IncidentMonitor;
import dev.spca.core.internal.model.Rows;
import dev.spca.core.internal.online.Settings;
import dev.spca.core.internal.options.ModelOptions;
import dev.spca.core.internal.scoring.AlarmRule;
import dev.spca.core.internal.scoring.RowStatistics;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/** Scores one key's rows, in order, against a fixed model. For one thread at a time. */
public final class Scorer {
  private final RowStatistics statistics;
  private final OptionalDouble limit;
  private final int alarmAfter;
  private final IncidentMonitor incidents;
  private IncidentMonitor.Rule rule =
      new IncidentMonitor.Rule(Objects.requireNonNull(Settings.SENSITIVITY.fallback()), true);
  private Consumer<Incident> listener = incident -> {};
  private long streak;
  private long rows;

  Scorer(SparseModel model, double alarmRate, int alarmAfter) {
    ModelOptions.ALARM_RATE.check(alarmRate);
    Settings.ALARM_AFTER.check(alarmAfter);
    Detector detector = model.detector();
    limit = detector.limit(alarmRate);
    if (limit.isEmpty() && alarmRate != detector.alarmRate() && !detector.limits().isEmpty()) {
      throw new InvalidInputException(
          "this model has limits for alarm rates from %s to %s only, not for %s; fit it on more rows, or with that rate"
              .formatted(
                  detector.limits().get(detector.limits().size() - 1).rate(),
                  detector.limits().get(0).rate(),
                  alarmRate));
    }
    statistics =
        new RowStatistics(model.withDetector(detector.withLimits(alarmRate, detector.limits())));
    incidents = new IncidentMonitor(model, true);
    this.alarmAfter = alarmAfter;
  }

  /** Sets how readily an incident opens, from 0.01 to 10; it is 1 by default. */
  public Scorer sensitivity(double sensitivity) {
    rule = new IncidentMonitor.Rule(Settings.SENSITIVITY.check(sensitivity), true);
    return this;
  }

  /** Hands each incident to a listener, as it opens and as it closes. */
  public Scorer onIncident(Consumer<Incident> listener) {
    this.listener = listener;
    return this;
  }

  /**
   * The incident that the latest row is inside. A change of regime is one incident that never
   * closes, and calls for a new model.
   */
  public Optional<Incident> openIncident() {
    return incidents.open(statistics.model());
  }

  /**
   * Scores the next row.
   *
   * @param row one value for each of the model's features, in their order; NaN is missing
   * @throws InvalidInputException if the row has the wrong width or a value too large to square
   */
  public Score score(double... row) {
    Rows.validate(row, statistics.features());
    double anomaly = statistics.anomaly(row);
    streak = AlarmRule.streak(streak, anomaly, limit);
    incidents.observe(row, ++rows, anomaly, streak > 0, statistics, rule);
    Score score = incidents.score(row, rows, limit, streak >= alarmAfter, statistics);
    incidents.change().ifPresent(listener);
    return score;
  }
}
