package dev.spca.engine.internal;

import static java.util.Objects.requireNonNull;

import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.BlasThreads;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.internal.input.KeyInput;
import dev.spca.formats.internal.sample.Notice;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Everything that happens to a key. Three things can: a record arrives ({@link #accept}), its timer
 * fires ({@link #onTimer}), or the input ends ({@link #finish}). Each reads the key's state from a
 * {@link KeyStore}, publishes what results, and stores the state again.
 *
 * <p>The clock decides only when an extra estimate is published and when a key expires. What a key
 * learns depends on its rows alone. A failure of one key's mathematics becomes a notice, and never
 * an exception. For one thread at a time.
 */
public final class Engine {
  private final EngineSettings settings;
  private final KeyStore store;
  private final EngineClock clock;
  private final Publisher out;
  private final KeyMemory memory;
  private final KeyFeatures features;
  private final KeyPipeline pipeline;
  private final Deadlines deadlines;
  private final KeyInput.Context input;

  /** Without {@code startingModels}, each new key starts from nothing. */
  public Engine(
      EngineSettings settings,
      @Nullable Function<String, Optional<SparseModel>> startingModels,
      KeyStore store,
      StateBudget budget,
      EngineClock clock,
      RecordSink sink) {
    this.settings = settings;
    this.store = store;
    this.clock = clock;
    out = new Publisher(clock, sink);
    memory = new KeyMemory(settings, budget, clock, out);
    features = new KeyFeatures(settings, startingModels, memory, out);
    pipeline = new KeyPipeline(settings, store, memory, clock, out);
    deadlines = new Deadlines(settings, clock);
    input = KeyInput.Context.of(settings.samples());
    BlasThreads.requireOne();
  }

  /** Counts a key that was restored from a checkpoint against the budget. */
  public void restored(String key) {
    memory.count(requireNonNull(store.state(key)));
  }

  /** Scores and learns a sample, or the rows that it closes; or publishes why it was set aside. */
  public void accept(Parsed parsed) {
    if (parsed instanceof Notice notice) {
      out.aboutTopic(notice);
    } else if (parsed instanceof Rejection rejection) {
      out.reject(rejection);
    } else {
      acceptSample(parsed);
    }
  }

  private void acceptSample(Parsed sample) {
    KeyState stored = store.state(sample.key());
    KeyState state = stored != null ? stored : new KeyState();
    if (!settings.readsTopic()) {
      take(sample, state);
    } else if (memory.admitsMessage(sample, state)) {
      state.input.accept(sample, input, row -> take(row, state));
      input
          .messages()
          .leftOut()
          .takeRemark()
          .ifPresent(
              words ->
                  out.aboutTopic(
                      new Notice(NoticeRecord.FIELDS_LEFT_OUT, words, words, sample.origin())));
    }
    if (stored == null || state.input.hasHadReadings()) {
      state.lastSeen = clock.caughtUpTime();
    }
    if (!state.processor.isOpen() && !state.input.hasHadReadings()) {
      memory.release(state); // a new key, of which nothing could be used
    } else {
      save(sample.key(), state);
    }
  }

  private void take(Parsed parsed, KeyState state) {
    if (parsed instanceof Rejection rejection) {
      out.reject(rejection);
      return;
    }
    Sample row = pipeline.takes((Sample) parsed) ? features.match((Sample) parsed, state) : null;
    if (row != null) {
      state.lastSeen = clock.caughtUpTime();
      if (state.processor.isWide()) {
        memory.recount(state, () -> pipeline.take(row, state));
      } else {
        pipeline.take(row, state);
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
    state.lastSeen = Math.min(state.lastSeen, clock.caughtUpTime());
    if (deadlines.hasExpired(state)) {
      expire(key, state);
      return;
    }
    if (time >= deadlines.idle(state)) {
      pipeline.publishWaiting(key, state);
    }
    save(key, state);
  }

  private void expire(String key, KeyState state) {
    state.input.flush(input, row -> take(row, state));
    pipeline.publishWaiting(key, state);
    state
        .processor
        .expireIncident()
        .ifPresent(incident -> out.incident(key, incident, state.rowTime));
    out.notice(
        key,
        NoticeRecord.EXPIRED,
        "no rows for %d s, so the key's state was dropped"
            .formatted(settings.expireAfter().toSeconds()));
    memory.release(state);
    store.remove(key);
  }

  /** At the end of the input, publishes the rows that a key has not published yet. */
  public void finish(String key) {
    KeyState state = requireNonNull(store.state(key));
    state.input.flush(input, row -> take(row, state));
    pipeline.finish(key, state);
    store.put(key, state);
  }

  /** Stores a key's state, with its timer no later than its next deadline. */
  private void save(String key, KeyState state) {
    long due = deadlines.next(state);
    if (due < state.timer) {
      store.moveTimer(key, state.timer, due);
      state.timer = due;
    }
    store.put(key, state);
  }
}
