package dev.spca.engine.internal;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.core.internal.online.Settings;
import dev.spca.core.internal.options.ModelOptions;
import dev.spca.core.internal.options.Option;
import dev.spca.core.internal.options.OptionGroup;
import dev.spca.core.internal.options.OptionValues;
import dev.spca.formats.internal.cells.NamePatterns;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.NewFeatures;
import dev.spca.formats.internal.sample.SampleOptions;
import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the engine does with each key's rows, and the options that set it.
 *
 * @param learns false to score each key with its starting model, and never change that
 * @param emitIdle how long rows may wait to be published; zero for ever
 * @param expireAfter how long a silent key is kept; zero for ever
 * @param tombstones whether an expired key's estimate is deleted from the topic
 * @param stateBudget in megabytes; null is automatic
 * @param samples the features that the user has named, their limit, and how readings make rows
 * @param readsTopic false for a file, whose reader has assembled rows and taken counters' increases
 * @param reference the true loadings, a row for each feature; no rows if they are not known
 * @param keys the settings of some keys; the first that matches a key is its own
 */
public record EngineSettings(
    Settings learner,
    boolean learns,
    RowProcessor.Scores scores,
    Duration emitIdle,
    Duration expireAfter,
    boolean tombstones,
    @Nullable Long stateBudget,
    NewFeatures newFeatures,
    SampleOptions samples,
    boolean readsTopic,
    double[][] reference,
    List<KeyRule> keys)
    implements Serializable {

  /** The settings of the keys that match a pattern. */
  public record KeyRule(String pattern, EngineSettings settings) implements Serializable {}

  public static final OptionGroup OPTIONS = new OptionGroup();

  public static final Option<RowProcessor.Scores> SCORES =
      OPTIONS.add(
          Option.choice("scores", RowProcessor.Scores.ALARMS)
              .help("Which rows' scores to publish; alarms includes the rows inside incidents."));
  public static final Option<NewFeatures> NEW_FEATURES =
      OPTIONS.add(
          Option.choice("new-features", NewFeatures.ADD)
              .byDefault(null, "add, or reject with --columns")
              .help(
                  "What a name that a key has not seen does: it joins the key's features, is left out, or sets its row aside."));
  public static final Option<Duration> EMIT_IDLE =
      OPTIONS.add(
          Option.seconds("emit-idle")
              .byDefault(Duration.ofSeconds(10), "10")
              .help(
                  "Also publish when rows have waited so long; 0 is off. It never changes what is learned."));
  public static final Option<Duration> EXPIRE_AFTER =
      OPTIONS.add(
          Option.seconds("expire-after")
              .byDefault(Duration.ZERO, "never")
              .help(
                  "Publish, then drop, a key that has sent nothing for so long while the job was caught up. If it returns, it starts again."));

  public static final Option<Boolean> TOMBSTONES =
      OPTIONS.add(
          Option.flag("tombstones")
              .help(
                  "When a key expires, delete its estimate from the compacted topic with a record that has no value."));
  public static final Option<Long> STATE_BUDGET =
      OPTIONS.add(
          Option.count("state-budget", "MB")
              .automatic()
              .within(
                  megabytes -> megabytes >= 1 && megabytes <= 1e9, "auto, or from 1 to 1000000000")
              .help(
                  "Refuse new keys once the keys of one process take so much; auto is a third of the heap, half without checkpoints, and no limit with rocksdb."));

  /** Every option that {@link #of} reads. */
  public static List<OptionGroup> optionGroups() {
    return List.of(ModelOptions.ALL, Settings.OPTIONS, OPTIONS);
  }

  public static EngineSettings of(
      OptionValues values, SampleOptions samples, double[][] reference) {
    return new EngineSettings(
        Settings.of(values),
        true,
        values.get(SCORES),
        values.get(EMIT_IDLE),
        values.get(EXPIRE_AFTER),
        values.get(TOMBSTONES),
        values.find(STATE_BUDGET),
        Objects.requireNonNullElse(
            values.find(NEW_FEATURES),
            samples.columns().isEmpty() ? NewFeatures.ADD : NewFeatures.REJECT),
        samples,
        false,
        reference,
        List.of());
  }

  /**
   * For fixed models: every row is scored, and none is learned. The rows have been {@code read}
   * with some options.
   */
  public static EngineSettings scoring(int alarmAfter, double sensitivity, SampleOptions read) {
    Settings learner =
        Settings.of(
            new OptionValues()
                .set(Settings.ALARM_AFTER, alarmAfter)
                .set(Settings.SENSITIVITY, sensitivity)
                .set(Settings.SKIP_ALARMED, true));
    return new EngineSettings(
        learner,
        false,
        RowProcessor.Scores.ALL,
        Duration.ZERO,
        Duration.ZERO,
        false,
        null,
        NewFeatures.IGNORE,
        SampleOptions.defaults()
            .with(read.intervals())
            .with(FieldOptions.NONE.withRoles(read.fields().time(), null, List.of(), null)),
        false,
        new double[0][],
        List.of());
  }

  /** These settings for a topic. A file's reader has made rows of its readings already. */
  public EngineSettings onTopic() {
    return with(
        learner,
        true,
        keys.stream().map(rule -> new KeyRule(rule.pattern, rule.settings.onTopic())).toList());
  }

  public EngineSettings with(List<KeyRule> rules) {
    return with(learner, readsTopic, rules);
  }

  EngineSettings with(Settings other) {
    return with(other, readsTopic, keys);
  }

  private EngineSettings with(Settings other, boolean topic, List<KeyRule> rules) {
    return new EngineSettings(
        other,
        learns,
        scores,
        emitIdle,
        expireAfter,
        tombstones,
        stateBudget,
        newFeatures,
        samples,
        topic,
        reference,
        rules);
  }

  /** The options that may differ from key to key. */
  public static List<Option<?>> keyOptions() {
    return Stream.of(
            ModelOptions.ALL.options(),
            Settings.OPTIONS.options(),
            List.<Option<?>>of(SCORES, NEW_FEATURES, EMIT_IDLE))
        .flatMap(List::stream)
        .toList();
  }

  /** Those of a new key. */
  EngineSettings of(String key) {
    return keys.stream()
        .filter(rule -> NamePatterns.matchesKey(rule.pattern, key))
        .map(KeyRule::settings)
        .findFirst()
        .orElse(this);
  }

  /**
   * The most features that a key keeps a full covariance of. A limit that the user has set is that.
   */
  int mostExact() {
    return samples.featureLimit() == SampleOptions.WIDEST_ROW
        ? Settings.Names.MOST_EXACT
        : samples.featureLimit();
  }

  /** Whether rows hold counters, of which each key still has to take the increases. */
  boolean hasCounters() {
    return readsTopic && samples.fields().hasCounters();
  }

  /** The features that the user has named, if any. */
  public List<String> columns() {
    return samples.columns();
  }

  /** Throws {@link InvalidInputException} if features that are known in advance will not do. */
  public void requireServes(List<String> features, String source) {
    int components = learner.shape().components();
    if (features.size() < components) {
      throw new InvalidInputException(
          "--components is %d, but %s has only %d features; ask for at most that many"
              .formatted(components, source, features.size()));
    }
    if (reference.length > 0 && reference.length != features.size()) {
      throw new InvalidInputException(
          "--reference has %d rows, but %s has %d features; it needs one row for each"
              .formatted(reference.length, source, features.size()));
    }
  }
}
