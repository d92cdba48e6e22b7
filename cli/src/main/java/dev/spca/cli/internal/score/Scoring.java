package dev.spca.cli.internal.score;

import static java.util.Objects.requireNonNull;

import dev.spca.cli.internal.summary.KeySummary;
import dev.spca.cli.internal.summary.ModelTable;
import dev.spca.core.Detector;
import dev.spca.core.InvalidInputException;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.options.ModelOptions;
import dev.spca.engine.internal.Engine;
import dev.spca.engine.internal.EngineSettings;
import dev.spca.engine.internal.MapKeyStore;
import dev.spca.engine.internal.ModelsByKey;
import dev.spca.engine.internal.StateBudget;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.ScoreRecord;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Has the engine score each row with its key's model, and keeps what the summary needs. */
final class Scoring {
  private static final Logger LOG = LoggerFactory.getLogger(Scoring.class);
  private static final int SHOWN_KEYS = 20;
  private static final int SHOWN_NOTICES = 10;

  private final ModelsByKey models;
  private final boolean keyed;
  private final ModelMatcher matcher = new ModelMatcher(this::notice);
  private final @Nullable Double alarmRate;

  private final String input;
  private final Engine engine;
  private final Map<String, KeySummary> summaries = new TreeMap<>();

  private final Set<String> notices = new HashSet<>();
  private final List<OutputRecord> published = new ArrayList<>();
  private long scored;
  private long unscored;
  private @Nullable RejectedRecord firstUnscored;

  Scoring(
      ModelsByKey models,
      boolean keyed,
      @Nullable Double alarmRate,
      EngineSettings settings,
      String input) {
    this.models = models;
    this.keyed = keyed;
    this.alarmRate = alarmRate == null ? null : ModelOptions.ALARM_RATE.check(alarmRate);
    this.input = input;
    engine =
        new Engine(
            settings,
            this::model,
            new MapKeyStore(),
            StateBudget.unlimited(),
            System::currentTimeMillis,
            published::add);
  }

  /**
   * The row's score and the incidents that it opens or closes, or its rejection; {@code hasNames}
   * is whether its table has names.
   */
  List<OutputRecord> score(Parsed row, boolean hasNames) {
    published.clear();
    engine.accept(row instanceof Sample sample ? matched(sample, hasNames) : row);
    for (OutputRecord record : published) {
      if (record instanceof ScoreRecord score) {
        requireNonNull(summaries.get(score.key())).add(score.score(), row.origin().position());
        scored++;
      } else if (record instanceof IncidentRecord incident) {
        requireNonNull(summaries.get(incident.key())).add(incident);
      } else if (record instanceof NoticeRecord update && update.incident().isPresent()) {
        requireNonNull(summaries.get(update.key())).update(update);
      } else if (record instanceof NoticeRecord said) {
        notice("key " + Texts.quote(said.key()) + ": " + Texts.printable(said.message()));
      } else if (row instanceof Sample && unscored++ == 0) {
        firstUnscored = (RejectedRecord) record;
      }
    }
    return List.copyOf(published);
  }

  /** A key's model, at the alarm rate that was asked for. */
  private Optional<SparseModel> model(String key) {
    EstimateRecord estimate = models.find(key).orElse(null);
    if (estimate == null) {
      return Optional.empty();
    }
    SparseModel model = estimate.model();
    Detector detector = model.detector();
    double rate = alarmRate != null ? alarmRate : detector.alarmRate();
    if (detector.limit(rate).isEmpty()) {
      model.scorer(rate, 1); // throws if the model has limits, but none for this rate
      notice(
          ModelTable.format(
              "the model of %s is warming up, with %,d rows, and raises no alarm; fit it on more rows",
              Texts.quote(key), model.rows()));
    }
    summaries.putIfAbsent(key, new KeySummary(key, rate));
    return Optional.of(model.withDetector(detector.withLimits(rate, detector.limits())));
  }

  /** A row with its model's features, under the key of its score: its own, or else its model's. */
  private Parsed matched(Sample row, boolean hasNames) {
    return models
        .find(row.key())
        .map(
            estimate ->
                matcher.match(
                    keyed ? row : row.withKey(estimate.key()), hasNames, estimate.model()))
        .orElse(row);
  }

  private void notice(String message) {
    if (notices.size() < SHOWN_NOTICES && notices.add(message)) {
      LOG.warn("{}: {}", input, message);
    }
  }

  /** Counts the rows that no model fits, and throws if they are most. */
  void finish() {
    if (firstUnscored == null) {
      return;
    }
    String message =
        ModelTable.format(
            "%s: %,d of %,d rows fit no model; the first is line %d: %s",
            input,
            unscored,
            unscored + scored,
            firstUnscored.origin().position(),
            firstUnscored.reason());
    if (unscored > scored) {
      throw new InvalidInputException(message);
    }
    LOG.warn("{}", message);
  }

  /** The keys with most incidents first, and then those with most alarms. */
  void print(PrintStream out) {
    summaries.values().stream()
        .sorted(
            Comparator.comparingLong(KeySummary::incidents)
                .thenComparingLong(KeySummary::alarms)
                .reversed())
        .limit(SHOWN_KEYS)
        .forEachOrdered(summary -> summary.print(out));
    if (summaries.size() > SHOWN_KEYS) {
      out.println(
          ModelTable.format(
              "... and %,d more keys, with no more incidents than these",
              summaries.size() - SHOWN_KEYS));
    }
  }
}
