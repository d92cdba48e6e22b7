package dev.spca.flink.internal.stream;

import dev.spca.core.InvalidInputException;
import dev.spca.core.Score;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.online.Estimate;
import dev.spca.core.internal.online.Learner;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.core.internal.online.Settings;
import dev.spca.flink.internal.runtime.Publication;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.sample.FeatureMatcher;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.jspecify.annotations.Nullable;

/**
 * What a sample, a wait or an expiry does to a key. {@link LearnOperator} supplies state and time.
 */
final class Keys implements RowProcessor.Context {

  private static final String FIRST_SAMPLE = "its first sample, ";

  private final Learning learning;
  private final CachedState<Learner> learners;
  private final Publisher publisher;
  private final Counter rows;
  private final FeatureMatcher matcher = new FeatureMatcher();
  private final Map<String, SparseModel> startingModels;
  private final Matrix reference;

  Keys(
      Learning learning,
      CachedState<Learner> learners,
      Consumer<Publication> out,
      MetricGroup metrics) {
    this.learning = learning;
    this.learners = learners;
    publisher = new Publisher(out, metrics);
    rows = metrics.counter("rows");
    startingModels = learning.startingModels();
    reference = Matrix.ofRows(learning.reference());
  }

  /** Takes a record, and returns its key's state if that is to be stored. */
  @Nullable KeyState accept(Parsed parsed, @Nullable KeyState existing, long now) {
    if (!(parsed instanceof Sample sample)) {
      publisher.reject((Rejection) parsed);
      return null;
    }
    KeyState state = existing == null || overruled(existing, sample) ? open(sample) : existing;
    if (state == null) {
      return null;
    }
    Parsed matched = matcher.match(sample, state.processor.features());
    if (matched instanceof Sample row) {
      state.lastSeen = now;
      state.waitingSince = Math.min(state.waitingSince, now);
      state.mismatches = 0;
      learn(row, state);
      return state;
    }
    publisher.mismatch((Rejection) matched, state);
    return existing;
  }

  /** Publishes an estimate of the rows that none covers yet, or says why there is none. */
  void publishWaiting(String key, KeyState state) {
    if (state.waitingSince == KeyState.NEVER) {
      return;
    }
    state.waitingSince = KeyState.NEVER;
    Estimate estimate = state.processor.provisionalEstimate(this);
    if (estimate == null) {
      publisher.noModel(key, state.processor, settings());
    } else {
      publisher.estimate(key, state, estimate);
    }
  }

  void expire(String key, KeyState state) {
    publishWaiting(key, state);
    publisher.expired(key, learning.expireAfter());
    learners.clear();
  }

  /** Whether --columns now names other features than a key took, which has no model of them yet. */
  private boolean overruled(KeyState state, Sample sample) {
    return !learning.columns().isEmpty()
        && state.processor.rows() < settings().fewestRows()
        && state.fixedBy.startsWith(FIRST_SAMPLE)
        && !state.processor.features().equals(sample.names());
  }

  private @Nullable KeyState open(Sample first) {
    SparseModel start =
        startingModels.getOrDefault(first.key(), startingModels.get(Parsed.DEFAULT_KEY));
    if (start != null) {
      return new KeyState(RowProcessor.after(start, settings()), "--start-from");
    }
    List<String> features =
        first.names().isEmpty() ? FeatureNames.positional(first.values().length) : first.names();
    try {
      return new KeyState(
          RowProcessor.of(features, settings()),
          learning.columns().isEmpty() ? FIRST_SAMPLE + first.origin() : "--columns");
    } catch (InvalidInputException e) {
      publisher.reject(
          first.reject(RejectionCause.TOO_FEW_FEATURES, String.valueOf(e.getMessage())));
      return null;
    }
  }

  private void learn(Sample row, KeyState state) {
    long alarmsBefore = state.processor.alarms();
    Score score = state.processor.add(row.values(), learning.scores(), this);
    rows.inc();
    publisher.alarms(state.processor.alarms() - alarmsBefore);
    if (score != null) {
      publisher.score(row.key(), score);
    }
    Estimate estimate = state.processor.renewIfDue(this);
    if (estimate != null) {
      if (!estimate.stoppedShort()) {
        state.waitingSince = KeyState.NEVER;
      }
      publisher.estimate(row.key(), state, estimate);
    }
  }

  @Override
  public Settings settings() {
    return learning.settings();
  }

  @Override
  public @Nullable Learner learner() {
    return learners.get();
  }

  @Override
  public void keep(Learner learner) {
    learners.put(learner);
  }

  @Override
  public @Nullable Matrix reference(List<String> features) {
    return reference.rows() == features.size() ? reference : null;
  }
}
