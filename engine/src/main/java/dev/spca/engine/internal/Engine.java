package dev.spca.engine.internal;

import static java.util.Objects.requireNonNull;

import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.BlasThreads;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.internal.input.KeyInput;
import dev.spca.formats.internal.sample.Command;
import dev.spca.formats.internal.sample.Notice;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Everything that happens to a key. Four things can: a record arrives ({@link #accept}), a command
 * does ({@link #obey}), its timer fires ({@link #onTimer}), or the input ends ({@link #finish}).
 * Each reads the key's state from a {@link KeyStore}, publishes what results, and stores the state
 * again.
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
  private final KeyKinds kinds;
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
    kinds =
        new KeyKinds(
            settings,
            (owner, own) -> {
              KeyMemory memory = new KeyMemory(own, budget, clock, out);
              return new KeyKinds.Kind(
                  owner,
                  memory,
                  new KeyFeatures(own, startingModels, memory, out),
                  new KeyPipeline(own, store, memory, clock, out),
                  new Deadlines(own, clock));
            });
    input = KeyInput.Context.of(settings.samples());
    BlasThreads.requireOne();
  }

  /** Counts a key that was restored from a checkpoint against the budget. */
  public void restored(String key) {
    KeyState state = requireNonNull(store.state(key));
    kinds.of(key, state).memory().count(state);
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
    KeyMemory memory = kinds.of(sample.key(), state).memory();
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
    if (stored == null && !state.processor.isOpen() && !state.input.hasHadReadings()) {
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
    KeyKinds.Kind kind = kinds.of(parsed.key(), state);
    KeyPipeline pipeline = kind.pipeline();
    Sample row =
        pipeline.takes((Sample) parsed) ? kind.features().match((Sample) parsed, state) : null;
    if (row != null) {
      state.lastSeen = clock.caughtUpTime();
      if (state.processor.isWide()) {
        kind.memory().recount(state, () -> pipeline.take(row, state));
      } else {
        pipeline.take(row, state);
      }
    }
  }

  /** Does to a key what a command says. A pause or a reset closes its open incident. */
  public void obey(Command command, String key) {
    KeyState state = requireNonNull(store.state(key));
    switch (command.verb()) {
      case PAUSE -> {
        closeIncident(key, state);
        state.pause = new Pause(state.processor.rows(), command.until());
        out.notice(key, NoticeRecord.PAUSED, state.pause.describe());
      }
      case RESUME -> kinds.of(key, state).pipeline().resume(key, state);
      case RESET -> state = reset(key, state);
      case COUNT -> {}
    }
    save(key, state);
  }

  /** Says that this task has passed a command on to so many keys. */
  public void acknowledge(Command command, int keys) {
    out.notice(
        command.origin().source(),
        NoticeRecord.COMMAND_DONE,
        new Command.Receipt(command.id(), command.task(), command.tasks(), keys).toString());
  }

  /** A key that has learned nothing, but keeps its open rows, its counters and any pause. */
  private KeyState reset(String key, KeyState old) {
    closeIncident(key, old);
    out.notice(
        key,
        NoticeRecord.RESET,
        "reset after row " + old.processor.rows() + "; it learns anew from its next row");
    kinds.of(key, old).memory().release(old);
    store.remove(key);
    KeyState fresh = old.withoutModel();
    kinds.of(key, fresh).memory().count(fresh);
    return fresh;
  }

  private void closeIncident(String key, KeyState state) {
    state
        .processor
        .expireIncident()
        .ifPresent(incident -> out.incident(key, incident, state.rowTime));
  }

  /** Expires a key that has been silent for too long, or publishes rows that have waited. */
  public void onTimer(String key, long time) {
    KeyState state = store.state(key);
    if (state == null) {
      return;
    }
    state.timer = KeyState.NEVER;
    state.lastSeen = Math.min(state.lastSeen, clock.caughtUpTime());
    KeyKinds.Kind kind = kinds.of(key, state);
    if (kind.deadlines().hasExpired(state)) {
      expire(key, state);
      return;
    }
    if (time >= kind.deadlines().idle(state)) {
      kind.pipeline().publishWaiting(key, state);
    }
    save(key, state);
  }

  private void expire(String key, KeyState state) {
    state.input.flush(input, row -> take(row, state));
    kinds.of(key, state).pipeline().publishWaiting(key, state);
    closeIncident(key, state);
    out.notice(
        key,
        NoticeRecord.EXPIRED,
        "no rows for %d s, so the key's state was dropped"
            .formatted(settings.expireAfter().toSeconds()));
    kinds.of(key, state).memory().release(state);
    store.remove(key);
  }

  /** At the end of the input, publishes the rows that a key has not published yet. */
  public void finish(String key) {
    KeyState state = requireNonNull(store.state(key));
    state.input.flush(input, row -> take(row, state));
    kinds.of(key, state).pipeline().finish(key, state);
    store.put(key, state);
  }

  /** Stores a key's state, with its timer no later than its next deadline. */
  private void save(String key, KeyState state) {
    long due = kinds.of(key, state).deadlines().next(state);
    if (due < state.timer) {
      store.moveTimer(key, state.timer, due);
      state.timer = due;
    }
    store.put(key, state);
  }
}
