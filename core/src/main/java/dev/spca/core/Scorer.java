package dev.spca.core;

import static java.util.Objects.requireNonNull;

import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.model.Rows;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.core.internal.online.Settings;
import dev.spca.core.internal.online.Verdict;
import dev.spca.core.internal.options.ModelOptions;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Scores one key's rows, in order, against a fixed model. For one thread at a time. */
public final class Scorer {
  private final RowProcessor processor;
  private Settings.Alarms rule;
  private Consumer<Incident> listener = incident -> {};

  Scorer(SparseModel model, double alarmRate, int alarmAfter) {
    ModelOptions.ALARM_RATE.check(alarmRate);
    Settings.ALARM_AFTER.check(alarmAfter);
    Detector detector = model.detector();
    if (detector.limit(alarmRate).isEmpty()
        && alarmRate != detector.alarmRate()
        && !detector.limits().isEmpty()) {
      throw new InvalidInputException(
          "this model has limits for alarm rates from %s to %s only, not for %s; fit it on more rows, or with that rate"
              .formatted(
                  detector.limits().get(detector.limits().size() - 1).rate(),
                  detector.limits().get(0).rate(),
                  alarmRate));
    }
    processor =
        RowProcessor.fixed(model.withDetector(detector.withLimits(alarmRate, detector.limits())));
    rule = Settings.Alarms.ofFixedModel(alarmRate, alarmAfter, 1);
  }

  /** Sets how readily an incident opens, from 0.01 to 10; it is 1 by default. */
  public Scorer sensitivity(double sensitivity) {
    rule =
        Settings.Alarms.ofFixedModel(
            rule.rate(), rule.after(), Settings.SENSITIVITY.check(sensitivity));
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
    return processor.openIncident();
  }

  /**
   * Scores the next row.
   *
   * @param row one value for each of the model's features, in their order; NaN is missing
   * @throws InvalidInputException if the row has the wrong width or a value too large to square
   */
  public Score score(double... row) {
    Rows.validate(row, processor.features());
    return judge(Row.of(row));
  }

  /** The same for a row with a time, which a model with a {@link Season} needs. */
  public Score score(Instant time, double... row) {
    Rows.validate(row, processor.features());
    return judge(Row.at(time, row));
  }

  /**
   * Scores the next row, which is sparse: a name that is absent is 0, and a null is missing. A name
   * that the model does not know counts for nothing.
   */
  public Score score(Map<String, ? extends @Nullable Number> row) {
    return judge(Row.of(row));
  }

  private Score judge(Row row) {
    Verdict verdict = processor.judge(row, RowProcessor.Scores.ALL, rule);
    if (verdict.news().change() != null) {
      listener.accept(verdict.news().change());
    }
    return requireNonNull(verdict.score());
  }
}
