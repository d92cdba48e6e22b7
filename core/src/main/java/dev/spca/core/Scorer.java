package dev.spca.core;

import dev.spca.core.internal.model.Rows;
import dev.spca.core.internal.online.Settings;
import dev.spca.core.internal.options.ModelOptions;
import dev.spca.core.internal.scoring.AlarmRule;
import dev.spca.core.internal.scoring.RowStatistics;
import java.util.Optional;
import java.util.OptionalDouble;

/** Scores one key's rows, in order, against a fixed model. For one thread at a time. */
public final class Scorer {
  private final RowStatistics statistics;
  private final OptionalDouble limit;
  private final int alarmAfter;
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
    statistics = new RowStatistics(model);
    this.alarmAfter = alarmAfter;
  }

  /**
   * Scores the next row.
   *
   * @param row one value for each of the model's features, in their order; NaN is missing
   * @throws InvalidInputException if the row has the wrong width or a value too large to square
   */
  public Score score(double... row) {
    Rows.validate(row, statistics.features());
    Score.Statistics found = statistics.describe(row);
    streak = AlarmRule.streak(streak, found.anomaly(), limit);
    return new Score(++rows, Optional.of(found), limit, streak >= alarmAfter);
  }
}
