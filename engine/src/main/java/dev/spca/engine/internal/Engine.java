package dev.spca.engine.internal;

import static java.util.Objects.requireNonNull;

import dev.spca.core.Incident;
import dev.spca.core.InvalidInputException;
import dev.spca.core.Score;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.BlasThreads;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.online.Estimate;
import dev.spca.core.internal.online.Learner;
import dev.spca.core.internal.online.LearningFailedException;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.core.internal.online.Settings;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.ScoreRecord;
import dev.spca.formats.internal.assembly.RowAssembler;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.Counters;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import java.util.ArrayList;
import java.util.List;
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
  /** Puts a sample's values in the order of a key's features, or rejects the sample. */
  @FunctionalInterface
  public interface Matcher {
    Parsed match(Sample sample, List<String> features);
  }

  /** So many mismatches in a row suggest that it was the key's first sample that was wrong. */
  private static final long SUSPICIOUS_RUN = 10;

  private final EngineSettings settings;
  private final KeyOpener opener;
  private final NewNames newNames;
  private final Matcher matcher;
  private final KeyStore store;
  private final KeyMemory memory;
  private final Deadlines deadlines;
  private final EngineClock clock;
  private final Output out;
  private final Matrix reference;

  /** Without {@code startingModels}, each new key starts from nothing. */
  public Engine(
      EngineSettings settings,
      @Nullable Function<String, Optional<SparseModel>> startingModels,
      Matcher matcher,
      KeyStore store,
      StateBudget budget,
      EngineClock clock,
      Output out) {
    this.settings = settings;
    this.matcher = matcher;
    this.store = store;

    this.clock = clock;
    this.out = out;
    memory = new KeyMemory(settings, budget, clock, out);
    deadlines = new Deadlines(settings, clock);
    opener = new KeyOpener(settings, startingModels);
    BlasThreads.requireOne();
    newNames = new NewNames(settings);
    reference = Matrix.ofRows(settings.reference());
  }

  /** Counts a key that was restored from a checkpoint against the budget. */
  public void restored(String key) {
    memory.count(store.state(key));
  }

  /** Scores and learns a sample, or the rows that it closes; or publishes why it was set aside. */
  public void accept(Parsed parsed) {
    if (settings.assembles() && parsed instanceof Sample reading) {
      assemble(reading);
    } else {
      acceptRow(parsed);
    }
  }

  private void assemble(Sample reading) {
    KeyState stored = store.state(reading.key());
    KeyState state = stored != null ? stored : KeyState.unopened();
    RowAssembler assembler = state.assembler != null ? state.assembler : new RowAssembler();
    long growth = Math.max(0, assembler.bytesWith(reading) - state.assemblyBytes);
    if (!memory.admits(reading, memory.bytes(stored), memory.bytes(state) + growth)) {
      return;
    }
    state.assemblyBytes += growth;
    state.assembler = assembler;
    state.lastSeen = clock.caughtUpTime();
    List<Parsed> closed = new ArrayList<>();
    assembler.add(reading, settings.samples(), closed::add);
    save(reading.key(), state);
    closed.forEach(this::acceptRow);
  }

  /** Takes the rows that a key still holds open, and returns its state after them. */
  private KeyState closeOpenRows(String key, KeyState state) {
    if (state.assembler == null) {
      return state;
    }
    List<Parsed> closed = new ArrayList<>();
    state.assembler.flush(closed::add);
    store.put(key, state);
    closed.forEach(this::acceptRow);
    return requireNonNull(store.state(key));
  }

  private void acceptRow(Parsed parsed) {
    if (!(parsed instanceof Sample given)) {
      reject((Rejection) parsed);
      return;
    }
    Sample sample = opener.withAllColumns(given);
    KeyState stored = store.state(sample.key());
    KeyState state = stateFor(sample, stored);
    if (state == null) {
      return;
    }
    long bytesBefore = memory.bytes(stored);
    NewNames.Outcome outcome = match(sample, state, bytesBefore);
    int moreRows = outcome.matched() instanceof Sample ? 1 : 0;
    if (!memory.admits(
        sample, bytesBefore, memory.bytesAfter(state, moreRows, outcome.added().size()))) {
      return;
    }
    changeFeatures(sample, outcome, state);
    if (outcome.matched() instanceof Sample row) {
      take(prepare(row, state), state);
    } else {
      mismatch((Rejection) outcome.matched(), state);
    }
    save(sample.key(), state);
  }

  /** Takes the increases of a row's counters, and says if its values seem to need a flag. */
  private Sample prepare(Sample given, KeyState state) {
    List<String> features = state.processor.features();
    Sample row = given;
    if (settings.hasCounters()) {
      state.counters = state.counters != null ? state.counters : new Counters();
      row = state.counters.increases(given, features, settings.samples());
    }
    if (settings.learns()) {
      advise(row.key(), state.advisor.look(state.processor.rows(), row.values(), features));
    }
    return row;
  }

  private void advise(String key, List<String> advice) {
    advice.forEach(message -> notice(key, NoticeRecord.FLAG_SUGGESTED, message));
  }

  private NewNames.Outcome match(Sample sample, KeyState state, long bytesBefore) {
    Parsed matched = matcher.match(sample, state.processor.features());
    return matched instanceof Sample || !settings.learns()
        ? NewNames.Outcome.of(matched)
        : newNames.resolve(
            sample, state.processor, more -> memory.refusal(bytesBefore, state, more));
  }

  /** Adds a sample's new names to its key's features, and says which are added or left out. */
  private void changeFeatures(Sample sample, NewNames.Outcome outcome, KeyState state) {
    if (!outcome.added().isEmpty()) {
      state.addFeatures(outcome.added());
      notice(
          sample.key(),
          NoticeRecord.FEATURES_ADDED,
          "%s joined the key's features at row %d (%s)"
              .formatted(Texts.list(outcome.added()), state.processor.rows() + 1, sample.origin()));
    }
    if (outcome.ignored() != null && !state.saidIgnored) {
      state.saidIgnored = true;
      notice(sample.key(), NoticeRecord.FEATURES_IGNORED, "the key " + outcome.ignored());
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
      state.timer = time; // so that its last rows ask for no other
      expire(key, closeOpenRows(key, state));
      return;
    }
    if (time >= deadlines.idle(state)) {
      publishWaiting(key, state);
    }
    save(key, state);
  }

  private void expire(String key, KeyState state) {
    publishWaiting(key, state);
    state.processor.expireIncident().ifPresent(incident -> publish(key, incident, state.rowTime));
    notice(
        key,
        NoticeRecord.EXPIRED,
        "no rows for %d s, so the key's state was dropped"
            .formatted(settings.expireAfter().toSeconds()));
    memory.release(state);
    store.remove(key);
  }

  /**
   * At the end of the input, publishes the rows that a key has not published yet. An open incident
   * stays open, since a later run may carry on, and a notice says so.
   */
  public void finish(String key) {
    KeyState state = closeOpenRows(key, requireNonNull(store.state(key)));
    advise(key, state.advisor.conclude(state.processor.features()));
    publishWaiting(key, state);
    Incident open = state.processor.openIncident().orElse(null);
    if (open != null) {
      notice(
          key,
          NoticeRecord.INCIDENT_OPEN,
          "the input ended at row %d inside incident %d, which has been open since row %d"
              .formatted(state.processor.rows(), open.id(), open.firstRow()));
    }
    store.put(key, state);
  }

  /** The key's stored state or a new one; null if the sample had to be rejected. */
  private @Nullable KeyState stateFor(Sample sample, @Nullable KeyState stored) {
    if (stored != null) {
      opener.nameFeatures(stored, sample);
      if (!opener.isOverruled(stored, sample)) {
        return stored;
      }
    }
    KeyState state;
    try {
      state = opener.open(sample);
    } catch (InvalidInputException e) {
      reject(sample.reject(RejectionCause.TOO_FEW_FEATURES, String.valueOf(e.getMessage())));
      return null;
    }
    if (state == null) {
      reject(
          sample.reject(
              RejectionCause.BAD_KEY,
              "there is no model for the key " + Texts.quote(sample.key())));
      return null;
    }
    state.lastSeen = clock.caughtUpTime();
    if (stored != null) {
      state.timer = stored.timer;
      state.mismatches = stored.mismatches;
      state.saidIgnored = stored.saidIgnored;
      state.assembler = stored.assembler;
      state.assemblyBytes = stored.assemblyBytes;
    }
    return state;
  }

  /** Scores a row with the model in use, learns it, and publishes a new model if one is due. */
  private void take(Sample row, KeyState state) {
    RowProcessor processor = state.processor;
    if (processor.rows() == 0 && opener.lacksStartingModel(state)) {
      notice(
          row.key(),
          NoticeRecord.NO_STARTING_MODEL,
          "--start-from has no estimate for this key, so it starts from nothing");
    }
    state.lastSeen = clock.caughtUpTime();
    state.waitingSince = Math.min(state.waitingSince, clock.now());
    state.mismatches = 0;
    state.rowTime = row.time();

    long alarmsBefore = processor.alarms();
    Score score = processor.score(row.values(), settings.scores(), settings.learner());
    boolean alarm = processor.alarms() > alarmsBefore;
    out.countRow(alarm);
    if (score != null) {
      out.publish(
          new ScoreRecord(
              row.key(),
              clock.now(),
              score,
              Sample.optional(row.time()),
              Optional.of(row.origin())));
    }
    publishIncident(row, processor);
    if (settings.learns()) {
      learn(row, alarm, state);
    }
  }

  /** Publishes what a row has done to its key's incidents. */
  private void publishIncident(Sample row, RowProcessor processor) {
    processor.incidentChange().ifPresent(incident -> publish(row.key(), incident, row.time()));
    if (settings.learner().alarms().skipAlarmed() && processor.incidentBecameLasting()) {
      Incident lasting = processor.openIncident().orElseThrow();
      notice(
          row.key(),
          NoticeRecord.REFIT,
          "incident %d has lasted since row %d, and the model does not learn from it; if the process has changed for good, %s"
              .formatted(
                  lasting.id(),
                  lasting.firstRow(),
                  settings.learns()
                      ? "refit the model by running without --skip-alarmed for a while"
                      : "refit the model on recent rows"));
    }
  }

  private void publish(String key, Incident incident, long rowTime) {
    out.publish(new IncidentRecord(key, clock.now(), incident, Sample.optional(rowTime)));
  }

  private void learn(Sample row, boolean alarm, KeyState state) {
    Estimate due;
    try {
      due = state.processor.learn(row.values(), alarm, new LearnerOf(row.key()));
    } catch (LearningFailedException e) {
      if (Integer.bitCount(state.processor.failures()) == 1) { // ever more rarely, if it goes on
        notice(row.key(), NoticeRecord.LEARNING_FAILED, requireNonNull(e.getMessage()));
      }
      return;
    }
    if (due != null) {
      publish(row.key(), state, due);
      state.provisionalLoadings = null;
      // If the rows pause or end here, a model that can improve is fitted again with more effort.
      // A topic never gets that estimate without idle ones, and so a file does not either.
      boolean waits = due.canImprove() && !settings.emitIdle().isZero();
      state.waitingSince = waits ? clock.now() : KeyState.NEVER;
    }
  }

  /** Publishes an estimate of the rows that none covers yet, or says why there is none. */
  private void publishWaiting(String key, KeyState state) {
    if (state.waitingSince == KeyState.NEVER) {
      return;
    }
    state.waitingSince = KeyState.NEVER;
    Estimate estimate;
    try {
      estimate = state.processor.provisionalEstimate(new LearnerOf(key));
    } catch (LearningFailedException e) {
      notice(key, NoticeRecord.LEARNING_FAILED, requireNonNull(e.getMessage()));
      return;
    }
    if (estimate != null) {
      publish(key, state, estimate);
      state.provisionalLoadings = estimate.loadings();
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
        new EstimateRecord(
            key, clock.now(), ++state.sequence, estimate.model(), Sample.optional(state.rowTime));
    out.publish(record);
    Matrix previous = state.provisionalLoadings;
    out.publish(
        MetricsRecord.of(
            record,
            Optional.of(
                previous == null ? estimate.progress() : estimate.progressSince(previous))));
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
          "%d samples in a row did not match the key's features (%s). %s"
              .formatted(SUSPICIOUS_RUN, reason, KeyOpener.cure(state)));
    }
  }

  private void reject(Rejection rejection) {
    out.publish(rejection.toRecord(clock.now()));
  }

  private void notice(String key, String kind, String message) {
    out.publish(new NoticeRecord(key, clock.now(), kind, message));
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
