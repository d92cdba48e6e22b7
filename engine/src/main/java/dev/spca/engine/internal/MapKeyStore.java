package dev.spca.engine.internal;

import dev.spca.core.internal.online.Learner;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Keys and their timers in maps, for an engine that runs outside Flink. */
public final class MapKeyStore implements KeyStore {
  final Map<String, KeyState> states = new TreeMap<>();
  final Map<String, Learner> learners = new HashMap<>();
  final Map<String, Long> timers = new TreeMap<>();

  @Override
  public @Nullable KeyState state(String key) {
    return states.get(key);
  }

  /** In their order. */
  public List<String> keys() {
    return List.copyOf(states.keySet());
  }

  @Override
  public void put(String key, KeyState state) {
    states.put(key, state);
  }

  @Override
  public void put(String key, Learner learner) {
    learners.put(key, learner);
  }

  @Override
  public @Nullable Learner learner(String key) {
    return learners.get(key);
  }

  @Override
  public void remove(String key) {
    states.remove(key);
    learners.remove(key);
  }

  @Override
  public void moveTimer(String key, long from, long to) {
    timers.put(key, to);
  }
}
