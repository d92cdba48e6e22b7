package dev.spca.flink.internal.stream;

import static java.util.Objects.requireNonNull;

import dev.spca.core.internal.online.Learner;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.runtime.Job;
import dev.spca.flink.internal.runtime.Publication;
import dev.spca.formats.internal.sample.Parsed;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.runtime.state.KeyedStateBackend;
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

/** Keeps a model for each key: scores each row, learns it, and publishes what is due. */
final class LearnOperator extends AbstractStreamOperator<Publication>
    implements OneInputStreamOperator<Parsed, Publication>,
        BoundedOneInput,
        Triggerable<String, VoidNamespace> {
  private static final long serialVersionUID = 1L;
  private static final String KEYS = "keys";

  /** Each of the two caches may take this share of the heap, divided among the JVM's slots. */
  private static final double CACHE_SHARE = 0.15;

  private final Learning learning;
  private final Identity identity;

  @SuppressWarnings("NullAway.Init")
  private transient Keys keys;

  @SuppressWarnings("NullAway.Init")
  private transient CachedState<KeyState> states;

  @SuppressWarnings("NullAway.Init")
  private transient CachedState<Learner> learners;

  @SuppressWarnings("NullAway.Init")
  private transient InternalTimerService<VoidNamespace> timers;

  LearnOperator(Learning learning, Identity identity) {
    this.learning = learning;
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
    long budget = (long) (CACHE_SHARE * Runtime.getRuntime().maxMemory() / slots);
    states =
        new CachedState<>(
            getKeyedStateBackend(),
            getPartitionedState(new ValueStateDescriptor<>(KEYS, new KeyStateSerializer())),
            state -> 200 + state.processor.bytes(),
            budget);
    learners =
        new CachedState<>(
            getKeyedStateBackend(),
            getPartitionedState(new ValueStateDescriptor<>("learners", new LearnerSerializer())),
            Learner::bytes,
            budget);
    timers = getInternalTimerService("timers", VoidNamespaceSerializer.INSTANCE, this);
    keys =
        new Keys(
            learning,
            learners,
            record -> output.collect(new StreamRecord<>(record)),
            getMetricGroup().addGroup(Job.METRIC_GROUP));
  }

  @Override
  public void processElement(StreamRecord<Parsed> element) {
    KeyState state = keys.accept(element.getValue(), states.get(), timers.currentProcessingTime());
    if (state != null) {
      save(state);
    }
  }

  @Override
  public void onProcessingTime(InternalTimer<String, VoidNamespace> timer) {
    KeyState state = states.get();
    if (state == null) {
      return;
    }
    state.timer = KeyState.NEVER;
    long now = timer.getTimestamp();
    if (now >= after(state.lastSeen, learning.expireAfter())) {
      keys.expire(timer.getKey(), state);
      states.clear();
      return;
    }
    if (now >= after(state.waitingSince, learning.emitIdle())) {
      keys.publishWaiting(timer.getKey(), state);
    }
    save(state);
  }

  @Override
  public void onEventTime(InternalTimer<String, VoidNamespace> timer) {
    throw new IllegalStateException("no event-time timer is ever set");
  }

  /** At the end of a file, every key publishes the rows that it has not published yet. */
  @Override
  public void endInput() {
    states.flush();
    KeyedStateBackend<String> backend = getKeyedStateBackend();
    List<String> all;
    try (Stream<String> stored = backend.getKeys(KEYS, VoidNamespace.INSTANCE)) {
      all = stored.toList();
    }
    for (String key : all) {
      setCurrentKey(key);
      KeyState state = requireNonNull(states.get());
      keys.publishWaiting(key, state);
      states.put(state);
    }
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    super.snapshotState(context);
    states.flush();
    learners.flush();
  }

  /** Stores a key's state, with its timer no later than its next deadline. */
  private void save(KeyState state) {
    long due =
        Math.min(
            after(state.waitingSince, learning.emitIdle()),
            after(state.lastSeen, learning.expireAfter()));
    if (due < state.timer) {
      if (state.timer != KeyState.NEVER) {
        timers.deleteProcessingTimeTimer(VoidNamespace.INSTANCE, state.timer);
      }
      timers.registerProcessingTimeTimer(VoidNamespace.INSTANCE, due);
      state.timer = due;
    }
    states.put(state);
  }

  private static long after(long time, Duration wait) {
    return time == KeyState.NEVER || wait.isZero() ? KeyState.NEVER : time + wait.toMillis();
  }
}
