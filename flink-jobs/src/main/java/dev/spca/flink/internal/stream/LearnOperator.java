package dev.spca.flink.internal.stream;

import dev.spca.engine.internal.CaughtUpTime;
import dev.spca.engine.internal.Engine;
import dev.spca.engine.internal.EngineClock;
import dev.spca.engine.internal.EngineSettings;
import dev.spca.engine.internal.StartingModels;
import dev.spca.engine.internal.StateBudget;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.runtime.Job;
import dev.spca.flink.internal.runtime.Publication;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.internal.sample.FeatureMatcher;
import dev.spca.formats.internal.sample.Notice;
import dev.spca.formats.internal.sample.Parsed;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.StreamSupport;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeutils.base.LongSerializer;
import org.apache.flink.configuration.TaskManagerOptions;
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
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/** Runs the {@link Engine} on Flink's state and clock, and counts what it publishes. */
final class LearnOperator extends AbstractStreamOperator<Publication>
    implements OneInputStreamOperator<Parsed, Publication>,
        BoundedOneInput,
        Triggerable<String, VoidNamespace>,
        EngineClock {
  private static final long serialVersionUID = 1L;

  /** Each of the two caches may take this share of the heap, divided among the JVM's slots. */
  private static final double CACHE_SHARE = 0.15;

  /** By default keys on the heap may take this share of it; checkpoints copy those that change. */
  private static final double KEYS_SHARE = 0.5;

  /** While it is being stored, a key takes about four times its size. */
  private static final double ONE_KEY_SHARE = 0.25;

  /** The tasks of one process share its heap, and so the budget. */
  private static final AtomicLong USED_BYTES = new AtomicLong();

  private final EngineSettings settings;
  private final StartingModels starts;
  private final Identity identity;
  private final boolean readsPipe;

  @SuppressWarnings("NullAway.Init")
  private transient FlinkKeyStore store;

  @SuppressWarnings("NullAway.Init")
  private transient Engine engine;

  @SuppressWarnings("NullAway.Init")
  private transient CaughtUpTime caughtUp;

  @SuppressWarnings("NullAway.Init")
  private transient ListState<Long> storedCaughtUp;

  @SuppressWarnings("NullAway.Init")
  private transient MeteredOutput out;

  /** Each of the source's tasks finds out the same about a topic, and tells this one. */
  @SuppressWarnings("NullAway.Init")
  private transient Set<List<String>> toldSubjects;

  private transient @Nullable StateBudget budget;

  /**
   * A topic's watermarks say when it is caught up. A pipe always is, and a file only at its end.
   */
  LearnOperator(
      EngineSettings settings, StartingModels starts, Identity identity, boolean readsPipe) {
    this.readsPipe = readsPipe;
    this.settings = settings;
    this.starts = starts;
    this.identity = identity;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    super.initializeState(context);
    identity.guard(context);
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
                .orElse(0L));
  }

  @Override
  public void open() throws Exception {
    super.open();
    int slots =
        getContainingTask()
            .getEnvironment()
            .getTaskManagerInfo()
            .getConfiguration()
            .get(TaskManagerOptions.NUM_TASK_SLOTS);
    long heap = Runtime.getRuntime().maxMemory();
    InternalTimerService<VoidNamespace> timers =
        getInternalTimerService("timers", VoidNamespaceSerializer.INSTANCE, this);
    store =
        new FlinkKeyStore(
            getKeyedStateBackend(),
            getKeyedStateStore(),
            timers,
            (long) (CACHE_SHARE * heap / slots));
    toldSubjects = new HashSet<>();
    out =
        new MeteredOutput(
            record -> output.collect(new StreamRecord<>(record)),
            getMetricGroup().addGroup(Job.METRIC_GROUP),
            settings.tombstones());
    Long megabytes = settings.stateBudget();
    boolean onDisk = getKeyedStateBackend().isSafeToReuseKVState();
    long total =
        megabytes != null
            ? 1_000_000 * megabytes
            : onDisk ? Long.MAX_VALUE : (long) (KEYS_SHARE * heap);
    budget =
        new StateBudget(
            total,
            (long) (ONE_KEY_SHARE * heap),
            total == Long.MAX_VALUE ? new AtomicLong() : USED_BYTES);
    engine =
        new Engine(settings, starts.byKey(), new FeatureMatcher()::match, store, budget, this, out);
    if (total != Long.MAX_VALUE) {
      forEachKey(engine::restored);
    }
  }

  @Override
  public long now() {
    return getProcessingTimeService().getCurrentProcessingTime();
  }

  @Override
  public long caughtUpTime() {
    return readsPipe ? now() : caughtUp.total();
  }

  @Override
  public void processWatermark(Watermark mark) throws Exception {
    caughtUp.report(mark.getTimestamp());
    super.processWatermark(mark);
  }

  @Override
  public void processElement(StreamRecord<Parsed> element) {
    if (element.getValue() instanceof Notice notice) {
      if (toldSubjects.add(List.of(notice.key(), notice.kind(), notice.subject()))) {
        out.publishAboutTopic(
            new NoticeRecord(
                notice.key(), System.currentTimeMillis(), notice.kind(), notice.message()));
      }
      return;
    }
    engine.accept(element.getValue());
  }

  @Override
  public void onProcessingTime(InternalTimer<String, VoidNamespace> timer) {
    engine.onTimer(timer.getKey(), timer.getTimestamp());
  }

  @Override
  public void onEventTime(InternalTimer<String, VoidNamespace> timer) {
    throw new IllegalStateException("no event-time timer is ever set");
  }

  @Override
  public void endInput() {
    forEachKey(engine::finish);
  }

  private void forEachKey(Consumer<String> action) {
    for (String key : store.keys()) {
      setCurrentKey(key);
      action.accept(key);
    }
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    super.snapshotState(context);
    store.flush();
    storedCaughtUp.update(List.of(caughtUp.total()));
  }

  @Override
  public void close() throws Exception {
    super.close();
    if (budget != null) {
      budget.close();
    }
  }
}
