package dev.spca.flink.api;

import dev.spca.core.InvalidInputException;
import dev.spca.core.OnlineSparsePca;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.online.LearnerSetup;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.engine.internal.EngineSettings;
import dev.spca.engine.internal.StartingModels;
import dev.spca.flink.internal.rows.ElementSampler;
import dev.spca.flink.internal.rows.RowCheck;
import dev.spca.flink.internal.rows.RowSettings;
import dev.spca.flink.internal.stream.LearnStep;
import dev.spca.flink.internal.stream.Sampler;
import dev.spca.formats.EstimateRecord;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.streaming.api.datastream.DataStream;

/**
 * Keeps a live sparse PCA model for each key of a stream, with the operator that {@code spca
 * stream} runs.
 *
 * <pre>{@code
 * var settings = OnlineSparsePca.builder().features(List.of("temp", "flow", "rpm")).components(2);
 * SparsePcaStreams pca =
 *     StreamingSparsePca.of("pumps", settings).apply(readings, Reading::pump, Reading::values);
 * pca.incidents().print();
 * }</pre>
 *
 * <p>A key's rows are learned in the order in which they arrive. Each record has the event time of
 * the element that caused it.
 */
public final class StreamingSparsePca {
  private static final Duration LONGEST_WAIT = Duration.ofDays(36_525);

  private final String uid;
  private final LearnerSetup setup;

  private StreamingSparsePca(String uid, LearnerSetup setup) {
    this.uid = uid;
    this.setup = setup;
  }

  /**
   * A step that gives each key a learner with these settings. Later calls to the builder do not
   * change it.
   *
   * @param uid names the operator and its state in savepoints; unique within the job
   * @throws InvalidInputException naming the setting, if one will not do
   */
  public static StreamingSparsePca of(String uid, OnlineSparsePca.Builder settings) {
    LearnerSetup setup = LearnerSetup.of(settings);
    if (uid.isBlank()) {
      throw new InvalidInputException("the uid must not be blank");
    }
    if (setup.hasListener()) {
      throw new InvalidInputException(
          "onIncident cannot be used in a job; read SparsePcaStreams.incidents() instead");
    }
    var unused = settings.build(); // checks them
    return new StreamingSparsePca(uid, setup);
  }

  /** Whether every row gives a score. By default only alarms and rows inside incidents do. */
  public StreamingSparsePca allScores(boolean all) {
    setup.values().set(EngineSettings.SCORES, all ? RowProcessor.Scores.ALL : null);
    return this;
  }

  /**
   * Also gives an estimate when a key's rows have waited so long for one, by the clock: 10 seconds
   * by default, and zero for never. It does not change what is learned.
   */
  public StreamingSparsePca emitIdle(Duration wait) {
    setup.values().set(EngineSettings.EMIT_IDLE, checked("emitIdle", wait));
    return this;
  }

  /**
   * Drops a key once the watermark has advanced so far since its last row. By default, and with
   * zero, keys are kept for ever.
   */
  public StreamingSparsePca expireAfter(Duration silence) {
    setup.values().set(EngineSettings.EXPIRE_AFTER, checked("expireAfter", silence));
    return this;
  }

  /**
   * Rejects the rows of new keys once the job's keys take so much in one TaskManager. By default
   * that is a third of the heap, or half without checkpoints, and there is no limit with RocksDB.
   */
  public StreamingSparsePca stateBudget(long megabytes) {
    setup.values().set(EngineSettings.STATE_BUDGET, EngineSettings.STATE_BUDGET.check(megabytes));
    return this;
  }

  /**
   * Adds the step to the input's job. An element is rejected, and the job goes on, if either
   * function throws or gives null, or if its row cannot be learned.
   *
   * @param key which model an element belongs to
   * @param features an element's row: one value for each feature, with NaN for a missing one
   * @throws InvalidInputException if the job is not in streaming mode
   */
  public <T> SparsePcaStreams apply(
      DataStream<T> input, KeySelector<T, String> key, MapFunction<T, double[]> features) {
    List<String> names = setup.start() != null ? setup.start().features() : setup.features();
    return addTo(
        input,
        names,
        ElementSampler.of(
            input, key, features, (envelope, row) -> RowCheck.parse(envelope, row, names)));
  }

  /**
   * The same for sparse rows, in which a name that is absent is 0 and a null is missing. There may
   * be any number of names: each key's features are those that matter most.
   */
  public <T> SparsePcaStreams applySparse(
      DataStream<T> input,
      KeySelector<T, String> key,
      MapFunction<T, Map<String, Double>> features) {
    return addTo(input, List.of(), ElementSampler.of(input, key, features, RowCheck::parse));
  }

  private <T> SparsePcaStreams addTo(DataStream<T> input, List<String> names, Sampler<T> sampler) {
    if (input.getExecutionEnvironment().getConfiguration().get(ExecutionOptions.RUNTIME_MODE)
        == RuntimeExecutionMode.BATCH) {
      throw new InvalidInputException(LearnStep.NEEDS_STREAMING);
    }
    SparseModel start = setup.start();

    EngineSettings settings = RowSettings.of(setup.values(), names, setup.reference());
    StartingModels starts =
        start == null
            ? StartingModels.NONE
            : StartingModels.of(List.of(new EstimateRecord(uid, 0, 1, start)), settings);
    LearnStep step =
        new LearnStep(
            uid, settings, starts, LearnStep.identityOf(settings), LearnStep.Silence.EVENT_TIME);
    return new SparsePcaStreams(step.addTo(input, sampler).name(uid));
  }

  private static Duration checked(String setting, Duration given) {
    if (given.isNegative() || given.compareTo(LONGEST_WAIT) > 0) {
      throw new InvalidInputException(
          "%s must be from zero to a century, not %s".formatted(setting, given));
    }
    return given;
  }
}
