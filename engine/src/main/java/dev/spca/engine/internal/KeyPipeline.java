package dev.spca.engine.internal;

import static java.util.Objects.requireNonNull;

import dev.spca.core.Incident;
import dev.spca.core.Transform;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.online.Estimate;
import dev.spca.core.internal.online.Learner;
import dev.spca.core.internal.online.LearningFailedException;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.core.internal.online.Settings;
import dev.spca.core.internal.online.Verdict;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.sample.Sample;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The way of a row that has its key's features: it is judged, published and learned. */
final class KeyPipeline {
  /** So many usual steps between two rows are a gap. */
  private static final long STEPS_OF_A_GAP = 5;

  private final EngineSettings settings;
  private final KeyStore store;
  private final KeyMemory memory;
  private final EngineClock clock;
  private final Publisher out;
  private final Matrix reference;

  KeyPipeline(
      EngineSettings settings, KeyStore store, KeyMemory memory, EngineClock clock, Publisher out) {
    this.memory = memory;
    this.settings = settings;
    this.store = store;
    this.clock = clock;
    this.out = out;
    reference = Matrix.ofRows(settings.reference());
  }

  /** Rejects a sample that the transform does not take. */
  boolean takes(Sample sample) {
    Transform transform = settings.learner().names().transform();
    Optional<String> fault = Row.faultOf(sample.values(), transform);
    fault.ifPresent(reason -> out.reject(sample.reject(RejectionCause.OUT_OF_RANGE, reason)));
    return fault.isEmpty();
  }

  void take(Sample given, KeyState state) {
    if (state.processor.hasSeason() && given.time() == Sample.NO_TIME) {
      out.reject(
          given.reject(
              RejectionCause.MALFORMED, "the row has no time, which a season needs; give --time"));
      return;
    }
    Sample row = prepare(given, state);
    state.waitingSince = Math.min(state.waitingSince, clock.now());
    followTime(row, state);
    noticeOutdated(row.key(), state);
    if (state.pause != null
        && (row.time() == Sample.NO_TIME ? clock.now() : row.time()) >= state.pause.until()) {
      resume(row.key(), state);
    }
    Verdict verdict =
        row.paused() || state.pause != null
            ? state.processor.pass(settings.scores())
            : state.processor.judge(
                state.processor.isWide() ? row.toNamedRow() : row.toRow(),
                settings.scores(),
                settings.learner().alarms());
    out.verdict(row, verdict);
    if (verdict.news().lasting() != null && settings.learner().alarms().skipAlarmed()) {
      suggestRefit(row.key(), verdict.news().lasting());
    }
    if (settings.learns()) {
      learn(row.key(), verdict, state);
    }
  }

  /** Ends a key's pause, if it has one. */
  void resume(String key, KeyState state) {
    if (state.pause != null) {
      state.pause = null;
      out.notice(key, NoticeRecord.RESUMED, "resumed after row " + state.processor.rows());
    }
  }

  private void noticeOutdated(String key, KeyState state) {
    if (state.isOutdated && !state.saidOutdated) {
      out.notice(
          key,
          NoticeRecord.SETTINGS_KEPT,
          "the key keeps the algorithm, components, scaling, transform and season that it began with; spca control reset gives it the new ones");
    }
    state.saidOutdated = state.isOutdated;
  }

  /** A row that does not follow on from the last may differ from it without any fault. */
  private void followTime(Sample row, KeyState state) {
    long steps = settings.samples().hasOwnTimes() ? state.input.spacing().advance(row.time()) : 1;
    if (steps < 0 || steps >= STEPS_OF_A_GAP) {
      state.processor.interrupt();
    }
    if (steps < 0 && !state.saidReversed) {
      state.saidReversed = true;
      out.notice(
          row.key(),
          NoticeRecord.TIME_REVERSED,
          "%s is dated %s, after a row of %s; rows are learned in the order in which they come"
              .formatted(
                  row.origin(),
                  Instant.ofEpochMilli(row.time()),
                  Instant.ofEpochMilli(state.rowTime)));
    }
    state.rowTime = row.time();
  }

  /** Takes the increases of a row's counters, and says if its values seem to need a flag. */
  private Sample prepare(Sample given, KeyState state) {
    boolean wide = state.processor.isWide();
    List<String> features = wide ? given.names() : state.processor.features();
    Sample row =
        settings.hasCounters()
            ? state.input.withIncreases(given, features, settings.samples())
            : given;
    if (settings.learns() && !wide) {
      advise(row.key(), state.input.advisor().look(state.processor.rows(), row.values(), features));
    }
    return row;
  }

  private void advise(String key, List<String> advice) {
    advice.forEach(message -> out.notice(key, NoticeRecord.FLAG_SUGGESTED, message));
  }

  private void suggestRefit(String key, Incident lasting) {
    out.notice(
        key,
        NoticeRecord.REFIT,
        "incident %d has lasted since row %d, and the model does not learn from it; if the process has changed for good, %s"
            .formatted(
                lasting.id(),
                lasting.firstRow(),
                settings.learns()
                    ? "refit the model by running without --skip-alarmed for a while"
                    : "refit the model on recent rows"));
  }

  private void learn(String key, Verdict verdict, KeyState state) {
    Estimate due;
    try {
      due = state.processor.learn(verdict, new LearnerOf(key));
    } catch (LearningFailedException e) {
      if (Integer.bitCount(state.processor.failures()) == 1) { // ever more rarely, if it goes on
        out.notice(key, NoticeRecord.LEARNING_FAILED, requireNonNull(e.getMessage()));
      }
      return;
    }
    if (due != null) {
      out.estimate(key, state, due);
      state.provisionalLoadings = null;
      // If the rows pause or end here, a model that can improve is fitted again with more effort.
      // A topic never gets that estimate without idle ones, and so a file does not either.
      boolean waits = due.canImprove() && !settings.emitIdle().isZero();
      state.waitingSince = waits ? clock.now() : KeyState.NEVER;
    }
  }

  /** Publishes an estimate of the rows that none covers yet, or says why there is none. */
  void publishWaiting(String key, KeyState state) {
    publishWaiting(key, state, false);
  }

  private void publishWaiting(String key, KeyState state, boolean last) {
    if (state.waitingSince == KeyState.NEVER) {
      return;
    }
    state.waitingSince = KeyState.NEVER;
    Estimate estimate;
    try {
      LearnerOf learner = new LearnerOf(key);
      estimate =
          last
              ? state.processor.lastEstimate(learner)
              : state.processor.provisionalEstimate(learner);
    } catch (LearningFailedException e) {
      out.notice(key, NoticeRecord.LEARNING_FAILED, requireNonNull(e.getMessage()));
      return;
    }
    if (estimate != null) {
      out.estimate(key, state, estimate);
      state.provisionalLoadings = state.processor.isWide() ? null : estimate.loadings();
    } else {
      boolean few = state.processor.judgedRows() < settings.learner().fewestRows();
      out.notice(
          key,
          few ? NoticeRecord.TOO_FEW_ROWS : NoticeRecord.NOTHING_VARIES,
          state.processor.whyNoModel(settings.learner()));
    }
  }

  /** Ends the key's rows. An open incident stays open, since a later run may carry on. */
  void finish(String key, KeyState state) {
    if (!state.processor.isWide()) {
      advise(key, state.input.advisor().conclude(state.processor.features()));
    }
    publishWaiting(key, state, true);
    Incident open = state.processor.openIncident().orElse(null);
    if (open != null) {
      out.aboutIncident(
          key,
          NoticeRecord.INCIDENT_OPEN,
          "the input ended at row %d inside incident %d, which has been open since row %d"
              .formatted(state.processor.rows(), open.id(), open.firstRow()),
          open);
    }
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
    public boolean hasRoom() {
      return memory.hasRoom();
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
