package dev.spca.flink.internal.bounded;

import static java.util.Objects.requireNonNull;

import dev.spca.batch.internal.data.BlockStore;
import dev.spca.batch.internal.data.Header;
import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.core.InvalidInputException;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.BlasThreads;
import dev.spca.core.internal.model.Rows;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.runtime.Metrics;
import dev.spca.flink.internal.runtime.RecordOutputs;
import dev.spca.flink.internal.stream.MeteredSink;
import dev.spca.flink.internal.stream.Sampler;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.Origin;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeutils.base.array.DoublePrimitiveArraySerializer;
import org.apache.flink.runtime.execution.CancelTaskException;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.InternalTimer;
import org.apache.flink.streaming.api.operators.InternalTimerService;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.Triggerable;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * Keeps each key's rows in state, and fits them when a timer at the end of time fires. Flink fires
 * it as the input ends, or in batch mode as soon as the key's rows do.
 */
final class FitOperator<T> extends AbstractStreamOperator<OutputRecord>
    implements OneInputStreamOperator<T, OutputRecord>, Triggerable<String, VoidNamespace> {
  private static final long serialVersionUID = 1L;
  private static final long END_OF_TIME = Long.MAX_VALUE;

  private final FitStep step;
  private final Sampler<T> sampler;

  @SuppressWarnings("NullAway.Init")
  private transient ListState<double[]> rows;

  @SuppressWarnings("NullAway.Init")
  private transient ValueState<Gathered> gathered;

  @SuppressWarnings("NullAway.Init")
  private transient InternalTimerService<VoidNamespace> timers;

  @SuppressWarnings("NullAway.Init")
  private transient MeteredSink out;

  /** The timestamp of the element or the timer that is being handled. */
  private transient long time;

  private transient long largestKey;
  private transient int task;
  private transient long arrivals;

  FitOperator(FitStep step, Sampler<T> sampler) {
    this.step = step;
    this.sampler = sampler;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    super.initializeState(context);
    Identity.of("fit").with("features", step.features()).guard(context);
  }

  @Override
  public void open() throws Exception {
    super.open();
    BlasThreads.requireOne();
    rows =
        getPartitionedState(
            new ListStateDescriptor<>("rows", DoublePrimitiveArraySerializer.INSTANCE));
    gathered = getPartitionedState(new ValueStateDescriptor<>("gathered", new Gathered.Layout()));
    timers = getInternalTimerService("timers", VoidNamespaceSerializer.INSTANCE, this);
    out = new MeteredSink(this::emit, getMetricGroup().addGroup(Metrics.GROUP));
    largestKey = (long) (step.heapShare() * Runtime.getRuntime().maxMemory());
    task = getRuntimeContext().getTaskInfo().getIndexOfThisSubtask();
  }

  @Override
  public void processElement(StreamRecord<T> element) throws Exception {
    time = element.hasTimestamp() ? element.getTimestamp() : Sample.NO_TIME;
    Parsed read = sampler.read(element.getValue(), time, new Origin(step.uid(), task, arrivals++));
    Parsed outcome = read instanceof Sample sample ? gather(sample) : read;
    if (outcome instanceof Rejection rejection) {
      out.publish(sampler.complete(rejection.toRecord(now()), element.getValue()));
    }
  }

  /** Adds a sample to its key's rows, or else gives its rejection. */
  private Parsed gather(Sample sample) throws Exception {
    int width = sample.values().length;
    Gathered before = gathered.value();
    if (before != null && before.width() != width) {
      return sample.reject(
          RejectionCause.WRONG_WIDTH,
          "expected %d values, as in the key's first row, found %d"
              .formatted(before.width(), width));
    }
    Gathered after = before == null ? new Gathered(width, 1, time) : before.plusRow(time);
    if (after.bytes() > largestKey) {
      return sample.reject(
          RejectionCause.TOO_LARGE,
          "a key's rows may take %,d MB, so only its first %,d are fitted; give Java more heap"
              .formatted(largestKey / 1_000_000, after.rows() - 1));
    }
    if (before == null) {
      timers.registerEventTimeTimer(VoidNamespace.INSTANCE, END_OF_TIME);
    }
    gathered.update(after);
    rows.add(sample.values().clone());
    out.countRow(false);
    return sample;
  }

  @Override
  public void onEventTime(InternalTimer<String, VoidNamespace> timer) throws Exception {
    time = timer.getTimestamp();
    Gathered all = requireNonNull(gathered.value());
    gathered.clear();
    Iterable<double[]> stored = rows.get();
    rows.clear();
    SparseModel model;
    try {
      model = fit(stored, all.width());
    } catch (RuntimeException e) {
      stopIfCancelled();
      String why = e instanceof InvalidInputException ? "" + e.getMessage() : e.toString();
      out.publish(new NoticeRecord(timer.getKey(), now(), NoticeRecord.LEARNING_FAILED, why));
      return;
    }
    EstimateRecord estimate =
        new EstimateRecord(timer.getKey(), now(), 1, model, Sample.optional(all.time()));
    out.publish(estimate);
    out.publish(MetricsRecord.of(estimate, Optional.empty()));
  }

  private SparseModel fit(Iterable<double[]> stored, int width) throws IOException {
    List<String> names = step.features().isEmpty() ? Rows.positionalNames(width) : step.features();
    try (BlockStore store = BlockStore.bounded()) {
      Shard shard = Shard.in(store, new Header("the key", names, 0));
      stored.forEach(shard::add);
      FitResult result =
          step.fit().run(step.fit().solver(), List.of(shard), (round, bytes) -> stopIfCancelled());
      return ((FitResult.Pca) result).model();
    }
  }

  /** Flink ends the whole TaskManager if a task does not heed its cancellation. */
  private void stopIfCancelled() {
    if (getContainingTask().isCanceled()) {
      throw new CancelTaskException();
    }
  }

  @Override
  public void onProcessingTime(InternalTimer<String, VoidNamespace> timer) {
    throw new IllegalStateException("no timer on the clock is ever set");
  }

  private long now() {
    return getProcessingTimeService().getCurrentProcessingTime();
  }

  private void emit(OutputRecord record) {
    RecordOutputs.emit(
        time == Sample.NO_TIME ? new StreamRecord<>(record) : new StreamRecord<>(record, time),
        output);
  }
}
