package dev.spca.flink.internal.stream;

import dev.spca.engine.internal.Engine;
import dev.spca.engine.internal.EngineSettings;
import dev.spca.engine.internal.StartingModels;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.runtime.Job;
import dev.spca.flink.internal.runtime.Publication;
import dev.spca.formats.internal.sample.FeatureMatcher;
import dev.spca.formats.internal.sample.Parsed;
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
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/** Runs the {@link Engine} on Flink's state and clock, and counts what it publishes. */
final class LearnOperator extends AbstractStreamOperator<Publication>
    implements OneInputStreamOperator<Parsed, Publication>,
        BoundedOneInput,
        Triggerable<String, VoidNamespace> {
  private static final long serialVersionUID = 1L;

  /** Each of the two caches may take this share of the heap, divided among the JVM's slots. */
  private static final double CACHE_SHARE = 0.15;

  private final EngineSettings settings;
  private final StartingModels starts;
  private final Identity identity;

  @SuppressWarnings("NullAway.Init")
  private transient FlinkKeyStore store;

  @SuppressWarnings("NullAway.Init")
  private transient Engine engine;

  LearnOperator(EngineSettings settings, StartingModels starts, Identity identity) {
    this.settings = settings;
    this.starts = starts;
    this.identity = identity;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    super.initializeState(context);
    identity.guard(context);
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
    long heap = Runtime.getRuntime().maxMemory() / slots;
    InternalTimerService<VoidNamespace> timers =
        getInternalTimerService("timers", VoidNamespaceSerializer.INSTANCE, this);
    store =
        new FlinkKeyStore(
            getKeyedStateBackend(), getKeyedStateStore(), timers, (long) (CACHE_SHARE * heap));
    MeteredOutput out =
        new MeteredOutput(
            record -> output.collect(new StreamRecord<>(record)),
            getMetricGroup().addGroup(Job.METRIC_GROUP));
    engine =
        new Engine(
            settings,
            starts.byKey(),
            new FeatureMatcher()::match,
            store,
            timers::currentProcessingTime,
            out);
  }

  @Override
  public void processElement(StreamRecord<Parsed> element) {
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
    for (String key : store.keys()) {
      setCurrentKey(key);
      engine.finish(key);
    }
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    super.snapshotState(context);
    store.flush();
  }
}
