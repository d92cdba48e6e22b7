package dev.spca.flink.internal.stream;

import dev.spca.core.internal.online.Learner;
import dev.spca.engine.internal.KeyState;
import dev.spca.engine.internal.KeyStore;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.apache.flink.api.common.state.KeyedStateStore;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.streaming.api.operators.InternalTimerService;
import org.jspecify.annotations.Nullable;

/** The engine's keys in Flink's keyed state. The key that it is given is always the current one. */
final class FlinkKeyStore implements KeyStore {
  private static final ValueStateDescriptor<KeyState> KEYS =
      new ValueStateDescriptor<>("keys", new KeyStateSerializer());
  private static final ValueStateDescriptor<Learner> LEARNERS =
      new ValueStateDescriptor<>("learners", new LearnerSerializer());

  private final KeyedStateBackend<String> backend;
  private final CachedState<KeyState> states;
  private final CachedState<Learner> learners;
  private final InternalTimerService<VoidNamespace> timers;

  /** Each part of the state may have a cache of {@code cacheBytes}. */
  FlinkKeyStore(
      KeyedStateBackend<String> backend,
      KeyedStateStore state,
      InternalTimerService<VoidNamespace> timers,
      LongSupplier cacheBytes) {
    this.backend = backend;
    this.timers = timers;
    states = new CachedState<>(backend, state.getState(KEYS), KeyState::bytes, cacheBytes);
    learners = new CachedState<>(backend, state.getState(LEARNERS), Learner::bytes, cacheBytes);
  }

  @Override
  public @Nullable KeyState state(String key) {
    return states.get();
  }

  @Override
  public void put(String key, KeyState state) {
    states.put(state);
  }

  @Override
  public void put(String key, Learner learner) {
    learners.put(learner);
  }

  @Override
  public @Nullable Learner learner(String key) {
    return learners.get();
  }

  @Override
  public void remove(String key) {
    states.clear();
    learners.clear();
  }

  @Override
  public void moveTimer(String key, long from, long to) {
    if (from != KeyState.NEVER) {
      timers.deleteProcessingTimeTimer(VoidNamespace.INSTANCE, from);
    }
    timers.registerProcessingTimeTimer(VoidNamespace.INSTANCE, to);
  }

  /** Whether a row of the current key would cost a read and a write of the backend. */
  boolean missesCache() {
    return states.misses();
  }

  /** Brings the backend up to date, for a checkpoint. */
  void flush() {
    states.flush();
    learners.flush();
  }

  List<String> keys() {
    states.flush();
    try (Stream<String> stored = backend.getKeys(KEYS.getName(), VoidNamespace.INSTANCE)) {
      return stored.toList();
    }
  }
}
