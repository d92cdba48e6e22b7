package dev.spca.flink.internal.stream;

import dev.spca.engine.internal.CaughtUpTime;
import dev.spca.engine.internal.Engine;
import dev.spca.engine.internal.EngineClock;
import dev.spca.engine.internal.EngineSettings;
import dev.spca.engine.internal.RecordSink;
import dev.spca.engine.internal.StateBudget;
import dev.spca.flink.internal.runtime.Closing;
import dev.spca.flink.internal.runtime.Metrics;
import dev.spca.flink.internal.runtime.RecordOutputs;
import dev.spca.flink.internal.runtime.UserErrors;
import dev.spca.formats.Origin;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.internal.sample.Command;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.StreamSupport;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeutils.base.LongSerializer;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.InternalTimer;
import org.apache.flink.streaming.api.operators.InternalTimerService;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.Triggerable;
import org.apache.flink.streaming.api.operators.sorted.state.BatchExecutionKeyedStateBackend;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/** Runs the {@link Engine} on Flink's state and clock, and counts what it publishes. */
final class LearnOperator<T> extends AbstractStreamOperator<OutputRecord>
    implements OneInputStreamOperator<T, OutputRecord>,
        BoundedOneInput,
        Triggerable<String, VoidNamespace>,
        EngineClock {
  private static final long serialVersionUID = 1L;

  /** Longer than any expiry, and short enough that the steps' sum cannot overflow. */
  private static final long LONGEST_EVENT_TIME_STEP = 1L << 50;

  private final LearnStep step;
  private final Sampler<T> sampler;

  @SuppressWarnings("NullAway.Init")
  private transient FlinkKeyStore store;

  @SuppressWarnings("NullAway.Init")
  private transient DeferredRows<StreamRecord<T>> deferred;

  @SuppressWarnings("NullAway.Init")
  private transient Engine engine;

  @SuppressWarnings("NullAway.Init")
  private transient CaughtUpTime caughtUp;

  @SuppressWarnings("NullAway.Init")
  private transient ListState<Long> storedCaughtUp;

  @SuppressWarnings("NullAway.Init")
  private transient EventTime eventTime;

  private transient @Nullable StateBudget budget;

  /** The element that the engine is working on. */
  private transient @Nullable StreamRecord<T> current;

  private transient int task;
  private transient long arrivals;
  private transient boolean keysFinished;

  LearnOperator(LearnStep step, Sampler<T> sampler) {
    this.step = step;
    this.sampler = sampler;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    super.initializeState(context);
    step.identity().guard(context);
    eventTime = new EventTime(context.getOperatorStateStore());
    storedCaughtUp =
        context
            .getOperatorStateStore()
            .getUnionListState(
                new ListStateDescriptor<>("caught-up-time", LongSerializer.INSTANCE));
    // The tasks' totals differ a little, and with the least no key expires early.
    caughtUp =
        new CaughtUpTime(
            StreamSupport.stream(storedCaughtUp.get().spliterator(), false)
                .min(Long::compare)
                .orElse(0L),
            step.silence() == LearnStep.Silence.EVENT_TIME
                ? LONGEST_EVENT_TIME_STEP
                : CaughtUpTime.LONGEST_STEP);
  }

  @Override
  public void open() throws Exception {
    super.open();
    if (getKeyedStateBackend() instanceof BatchExecutionKeyedStateBackend) {
      throw UserErrors.fatal(LearnStep.NEEDS_STREAMING);
    }
    EngineSettings settings = step.settings();
    task = getRuntimeContext().getTaskInfo().getIndexOfThisSubtask();

    InternalTimerService<VoidNamespace> timers =
        getInternalTimerService("timers", VoidNamespaceSerializer.INSTANCE, this);
    CacheSize cache = CacheSize.of(getContainingTask().getEnvironment());
    deferred = new DeferredRows<>(cache.mostForRows(), getProcessingTimeService(), this::take);
    store =
        new FlinkKeyStore(
            getKeyedStateBackend(),
            getKeyedStateStore(),
            timers,
            () -> cache.forEachHalf(deferred.bytes()));
    RecordSink out = new MeteredSink(this::emit, getMetricGroup().addGroup(Metrics.GROUP));
    budget =
        StateBudget.inProcess(
            settings.stateBudget(),
            getKeyedStateBackend().isSafeToReuseKVState(),
            getContainingTask()
                .getEnvironment()
                .getJobConfiguration()
                .contains(CheckpointingOptions.CHECKPOINTING_INTERVAL));
    engine = new Engine(settings, step.starts().byKey(), store, budget, this, out);
    if (budget.hasTotal()) {
      forEachKey(engine::restored);
    }
  }

  @Override
  public long now() {
    return getProcessingTimeService().getCurrentProcessingTime();
  }

  @Override
  public long caughtUpTime() {
    return step.silence() == LearnStep.Silence.CLOCK ? now() : caughtUp.total();
  }

  @Override
  public void processWatermark(Watermark mark) throws Exception {
    deferred.takeAll();
    if (mark.equals(Watermark.MAX_WATERMARK)) {
      endInput(); // now, since whatever follows the last watermark is late
    } else {
      eventTime.reach(mark.getTimestamp() + 1);
      caughtUp.report(mark.getTimestamp());
    }
    super.processWatermark(mark);
  }

  /** Only what our own sources parsed is deferred, since a user's element may be of any size. */
  @Override
  public void processElement(StreamRecord<T> element) {
    if (element.getValue() instanceof Command command) {
      obey(command);
    } else if (element.getValue() instanceof Parsed parsed
        && (store.missesCache() || deferred.holds(parsed.key()))) {
      deferred.add(parsed.key(), element, parsed.bytes());
    } else {
      take(element);
    }
  }

  private void obey(Command command) {
    deferred.takeAll();
    List<String> keys = store.keys().stream().filter(command::matches).sorted().toList();
    for (String key : keys) {
      setCurrentKey(key);
      engine.obey(command, key);
    }
    engine.acknowledge(command, keys.size());
  }

  private void take(String key, List<StreamRecord<T>> elements) {
    setCurrentKey(key);
    elements.forEach(this::take);
  }

  private void take(StreamRecord<T> element) {
    long time = element.hasTimestamp() ? element.getTimestamp() : Sample.NO_TIME;
    eventTime.reach(time);
    keysFinished = false;
    current = element;
    engine.accept(sampler.read(element.getValue(), time, new Origin(step.uid(), task, arrivals++)));
    current = null;
  }

  /** A record has the timestamp of the element that caused it. */
  private void emit(OutputRecord record) {
    if (current == null) {
      RecordOutputs.emit(eventTime.stamp(record), output);
    } else if (record instanceof RejectedRecord rejection) {
      emitWith(current, sampler.complete(rejection, current.getValue()));
    } else {
      emitWith(current, record);
    }
  }

  private void emitWith(StreamRecord<T> cause, OutputRecord record) {
    RecordOutputs.emit(
        cause.hasTimestamp()
            ? new StreamRecord<>(record, cause.getTimestamp())
            : new StreamRecord<>(record),
        output);
  }

  @Override
  public void onProcessingTime(InternalTimer<String, VoidNamespace> timer) {
    deferred.take(timer.getKey());
    engine.onTimer(timer.getKey(), timer.getTimestamp());
  }

  @Override
  public void onEventTime(InternalTimer<String, VoidNamespace> timer) {
    throw new IllegalStateException("no event-time timer is ever set");
  }

  @Override
  public void endInput() {
    deferred.takeAll();
    if (!keysFinished) {
      keysFinished = true;
      forEachKey(engine::finish);
    }
  }

  private void forEachKey(Consumer<String> action) {
    for (String key : store.keys()) {
      setCurrentKey(key);
      action.accept(key);
    }
  }

  @Override
  public void prepareSnapshotPreBarrier(long checkpoint) {
    deferred.takeAll();
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    super.snapshotState(context);
    store.flush();
    eventTime.store();
    storedCaughtUp.update(List.of(caughtUp.total()));
  }

  @Override
  public void close() {
    Closing.quietly(super::close, budget);
  }
}
