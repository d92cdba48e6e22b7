package dev.spca.engine.internal;

import static java.util.Objects.requireNonNull;

import dev.spca.core.InvalidInputException;
import dev.spca.core.Score;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.online.Estimate;
import dev.spca.core.internal.online.Learner;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.core.internal.online.Settings;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.ScoreRecord;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Everything that happens to a key. Three things can: a record arrives ({@link #accept}), its timer
 * fires ({@link #onTimer}), or the input ends ({@link #finish}). Each reads the key's state from a
 * {@link KeyStore}, publishes what results, and stores the state again.
 *
 * <p>The clock decides only when an extra estimate is published and when a key expires. What a key
 * learns depends on its rows alone. For one thread at a time.
 */
public final class Engine {
  /** Puts a sample's values in the order of a key's features, or rejects the sample. */
  @FunctionalInterface
  public interface Matcher {
    Parsed match(Sample sample, List<String> features);
  }

  private static final String FIRST_SAMPLE = "its first sample, ";

  /** So many mismatches in a row suggest that it was the key's first sample that was wrong. */
  private static final long SUSPICIOUS_RUN = 10;

  private final EngineSettings settings;
  private final Function<String, Optional<SparseModel>> startingModels;
  private final Matcher matcher;
  private final KeyStore store;
  private final LongSupplier clock;
  private final Output out;
  private final Matrix reference;

  /** The clock gives milliseconds since the epoch. */
  public Engine(
      EngineSettings settings,
      Function<String, Optional<SparseModel>> startingModels,
      Matcher matcher,
      KeyStore store,
      LongSupplier clock,
      Output out) {
    this.settings = settings;
    this.startingModels = startingModels;
    this.matcher = matcher;
    this.store = store;
    this.clock = clock;
    this.out = out;
    reference = Matrix.ofRows(settings.reference());
  }

  /** Scores and learns a sample, or publishes why it was set aside. */
  public void accept(Parsed parsed) {
    if (!(parsed instanceof Sample sample)) {
      reject((Rejection) parsed);
      return;
    }
    KeyState stored = store.state(sample.key());
    KeyState state = stored == null || isOverruled(stored, sample) ? open(sample) : stored;
    if (state == null) {
      return;
    }
    Parsed matched = matcher.match(sample, state.processor.features());
    if (matched instanceof Sample row) {
      state.lastSeen = clock.getAsLong();
      state.waitingSince = Math.min(state.waitingSince, state.lastSeen);
      state.mismatches = 0;
      take(row, state);
      save(row.key(), state);
    } else {
      mismatch((Rejection) matched, state);
      if (stored != null) {
        save(sample.key(), stored);
      }
    }
  }

  /** Expires a key that has been silent for too long, or publishes rows that have waited. */
  public void onTimer(String key, long time) {
    KeyState state = store.state(key);
    if (state == null) {
      return;
    }
    state.timer = KeyState.NEVER;
    if (time >= after(state.lastSeen, settings.expireAfter())) {
      publishWaiting(key, state);
      notice(
          key,
          NoticeRecord.EXPIRED,
          "no rows for %d s, so the key's state was dropped"
              .formatted(settings.expireAfter().toSeconds()));
      store.remove(key);
      return;
    }
    if (time >= after(state.waitingSince, settings.emitIdle())) {
      publishWaiting(key, state);
    }
    save(key, state);
  }

  /** At the end of the input, publishes the rows that a key has not published yet. */
  public void finish(String key) {
    KeyState state = requireNonNull(store.state(key));
    publishWaiting(key, state);
    store.put(key, state);
  }

  /** The state of a new key: from its starting model, or else with the sample's features. */
  private @Nullable KeyState open(Sample first) {
    Optional<SparseModel> start = startingModels.apply(first.key());
    if (start.isPresent()) {
      return new KeyState(
          settings.learns()
              ? RowProcessor.after(start.get(), settings.learner())
              : RowProcessor.fixed(start.get()),
          "--start-from");
    }
    if (!settings.learns()) {
      reject(
          first.reject(
              RejectionCause.BAD_KEY, "there is no model for the key " + Texts.quote(first.key())));
      return null;
    }
    List<String> features =
        first.names().isEmpty() ? FeatureNames.positional(first.values().length) : first.names();
    try {
      return new KeyState(
          RowProcessor.of(features, settings.learner()),
          settings.columns().isEmpty() ? FIRST_SAMPLE + first.origin() : "--columns");
    } catch (InvalidInputException e) {
      reject(first.reject(RejectionCause.TOO_FEW_FEATURES, String.valueOf(e.getMessage())));
      return null;
    }
  }

  /** Whether --columns now names other features than a key took, which has no model of them yet. */
  private boolean isOverruled(KeyState state, Sample sample) {
    return !settings.columns().isEmpty()
        && state.processor.rows() < settings.learner().fewestRows()
        && state.fixedBy.startsWith(FIRST_SAMPLE)
        && !state.processor.features().equals(sample.names());
  }

  /** Scores a row with the model in use, learns it, and publishes a new model if one is due. */
  private void take(Sample row, KeyState state) {
    RowProcessor processor = state.processor;
    long alarmsBefore = processor.alarms();
    Score score = processor.score(row.values(), settings.scores(), settings.learner());
    boolean alarm = processor.alarms() > alarmsBefore;
    out.countRow(alarm);
    if (score != null) {
      out.publish(new ScoreRecord(row.key(), clock.getAsLong(), score));
    }
    if (settings.learns()) {
      Estimate due = processor.learn(row.values(), alarm, new LearnerOf(row.key()));
      if (due != null) {
        publish(row.key(), state, due);
        // If the rows end here, a solve that stopped short is done again with more effort.
        state.waitingSince = due.stoppedShort() ? state.waitingSince : KeyState.NEVER;
      }
    }
  }

  /** Publishes an estimate of the rows that none covers yet, or says why there is none. */
  private void publishWaiting(String key, KeyState state) {
    if (state.waitingSince == KeyState.NEVER) {
      return;
    }
    state.waitingSince = KeyState.NEVER;
    Estimate estimate = state.processor.provisionalEstimate(new LearnerOf(key));
    if (estimate != null) {
      publish(key, state, estimate);
    } else {
      boolean few = state.processor.rows() < settings.learner().fewestRows();
      notice(
          key,
          few ? NoticeRecord.TOO_FEW_ROWS : NoticeRecord.NOTHING_VARIES,
          state.processor.whyNoModel(settings.learner()));
    }
  }

  private void publish(String key, KeyState state, Estimate estimate) {
    EstimateRecord record =
        new EstimateRecord(key, clock.getAsLong(), ++state.sequence, estimate.model());
    out.publish(record);
    out.publish(MetricsRecord.of(record, Optional.of(estimate.progress())));
  }

  /** Rejects a sample that does not match its key's features, and says where those came from. */
  private void mismatch(Rejection rejection, KeyState state) {
    if (!settings.learns()) {
      reject(rejection);
      return;
    }
    String reason = rejection.reason() + "; this key's features were fixed by " + state.fixedBy;
    reject(
        new Rejection(
            rejection.key(), rejection.cause(), reason, rejection.origin(), rejection.excerpt()));
    if (++state.mismatches == SUSPICIOUS_RUN) {
      notice(
          rejection.key(),
          NoticeRecord.FEATURES_MISMATCH,
          "%d samples in a row did not match the key's features (%s). If those are the wrong ones, name the right ones with --columns"
              .formatted(SUSPICIOUS_RUN, reason));
    }
  }

  private void reject(Rejection rejection) {
    out.publish(rejection.toRecord(clock.getAsLong()));
  }

  private void notice(String key, String kind, String message) {
    out.publish(new NoticeRecord(key, clock.getAsLong(), kind, message));
  }

  /** Stores a key's state, with its timer no later than its next deadline. */
  private void save(String key, KeyState state) {
    long due =
        Math.min(
            after(state.waitingSince, settings.emitIdle()),
            after(state.lastSeen, settings.expireAfter()));
    if (due < state.timer) {
      store.moveTimer(key, state.timer, due);
      state.timer = due;
    }
    store.put(key, state);
  }

  private static long after(long time, Duration wait) {
    return time == KeyState.NEVER || wait.isZero() ? KeyState.NEVER : time + wait.toMillis();
  }

  /** Gives a key's row processor its learner, which is fetched only when it is needed. */
  private final class LearnerOf implements RowProcessor.Context {
    private final String key;

    LearnerOf(String key) {
      this.key = key;
    }

    @Override
    public Settings settings() {
      return settings.learner();
    }

    @Override
    public @Nullable Learner learner() {
      return store.learner(key);
    }

    @Override
    public void keep(Learner learner) {
      store.put(key, learner);
    }

    @Override
    public @Nullable Matrix reference(List<String> features) {
      return reference.rows() == features.size() ? reference : null;
    }
  }
}
