package dev.spca.cli.internal.score;

import static java.util.Objects.requireNonNull;

import dev.spca.cli.internal.ModelTable;
import dev.spca.core.InvalidInputException;
import dev.spca.core.Score;
import dev.spca.core.Scorer;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.online.Settings;
import dev.spca.core.internal.scoring.AlarmRule;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.ScoreRecord;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import java.io.PrintStream;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Scores each row with its key's model, and keeps what the summary needs. */
final class Scoring {
  private static final Logger LOG = LoggerFactory.getLogger(Scoring.class);
  private static final int SHOWN_KEYS = 20;
  private static final int SHOWN_NOTICES = 10;

  private final Models models;
  private final @Nullable Double alarmRate;
  private final int alarmAfter;
  private final String input;
  private final Map<String, Key> keys = new TreeMap<>();
  private final Set<String> notices = new HashSet<>();
  private long scored;
  private long unscored;
  private @Nullable Rejection firstUnscored;

  private static final class Key {
    final SparseModel model;
    final Scorer scorer;
    final KeySummary summary;
    List<String> columns = List.of();
    Alignment alignment = new Alignment(new int[0], List.of());

    Key(SparseModel model, Scorer scorer, KeySummary summary) {
      this.model = model;
      this.scorer = scorer;
      this.summary = summary;
    }
  }

  Scoring(Models models, @Nullable Double alarmRate, int alarmAfter, String input) {
    AlarmRule.validate(alarmRate != null ? alarmRate : Settings.ALARM_RATE, alarmAfter);
    this.models = models;
    this.alarmRate = alarmRate;
    this.alarmAfter = alarmAfter;
    this.input = input;
  }

  /** The row's score, or its rejection; {@code named} is whether its table has names. */
  OutputRecord judge(Parsed row, boolean named) {
    long now = System.currentTimeMillis();
    if (!(row instanceof Sample sample)) {
      return ((Rejection) row).toRecord(now);
    }
    EstimateRecord estimate = models.find(sample.key());
    if (estimate == null) {
      String reason = "there is no model for the key " + Texts.quote(sample.key());
      return setAside(sample.reject(RejectionCause.BAD_KEY, reason)).toRecord(now);
    }
    String name = models.keyOf(sample, estimate);
    Key key = keys.computeIfAbsent(name, unused -> start(name, estimate.model()));
    try {
      align(key, sample, named);
    } catch (InvalidInputException e) {
      String reason = requireNonNull(e.getMessage());
      return setAside(sample.reject(RejectionCause.UNKNOWN_FEATURE, reason)).toRecord(now);
    }
    Score score = key.scorer.score(key.alignment.apply(sample.values()));
    key.summary.add(score, sample.origin().position());
    scored++;
    return new ScoreRecord(name, now, score);
  }

  private Key start(String name, SparseModel model) {
    double rate = alarmRate != null ? alarmRate : model.detector().alarmRate();
    Scorer scorer = model.scorer(rate, alarmAfter);
    if (model.detector().limit(rate).isEmpty()) {
      notice(
          ModelTable.format(
              "the model of %s is warming up, with %,d rows, and raises no alarm; fit it on more rows",
              Texts.quote(name), model.rows()));
    }
    return new Key(model, scorer, new KeySummary(name, rate));
  }

  private void align(Key key, Sample sample, boolean named) {
    boolean positional = sample.names().isEmpty();
    List<String> columns =
        positional ? FeatureNames.positional(sample.values().length) : sample.names();
    if (!columns.equals(key.columns)) {
      key.alignment = Alignment.of(columns, named && !positional, key.model.features());
      key.columns = columns;
      key.alignment.notices().forEach(this::notice);
    }
  }

  private Rejection setAside(Rejection rejection) {
    if (unscored++ == 0) {
      firstUnscored = rejection;
    }
    return rejection;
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

  /** The keys with most alarms first. */
  void print(PrintStream out) {
    keys.values().stream()
        .map(key -> key.summary)
        .sorted(Comparator.comparingLong(KeySummary::alarms).reversed())
        .limit(SHOWN_KEYS)
        .forEachOrdered(summary -> summary.print(out));
    if (keys.size() > SHOWN_KEYS) {
      out.println(
          ModelTable.format(
              "... and %,d more keys, with no more alarms than these", keys.size() - SHOWN_KEYS));
    }
  }
}
