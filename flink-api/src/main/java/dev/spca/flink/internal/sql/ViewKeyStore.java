package dev.spca.flink.internal.sql;

import static java.util.Objects.requireNonNull;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.online.Learner;
import dev.spca.engine.internal.KeyState;
import dev.spca.engine.internal.KeyStore;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.runtime.UserErrors;
import dev.spca.flink.internal.stream.KeyStateSerializer;
import dev.spca.flink.internal.stream.LearnerSerializer;
import java.time.Duration;
import java.util.LinkedHashMap;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.dataview.MapView;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.inference.StateTypeStrategy;
import org.apache.flink.table.types.inference.TypeStrategies;
import org.apache.flink.util.FlinkRuntimeException;
import org.jspecify.annotations.Nullable;

/**
 * The current partition's state, in a table function's views. Flink would convert and hash a plain
 * state entry at every row, but touches a view only when asked to.
 *
 * <p>Each view has one entry. Its key is the identity that the state was made under, since a
 * function has no operator state to hold that. Savepoints name the classes of the two values.
 */
final class ViewKeyStore implements KeyStore {
  private final Identity identity;
  private final String ownEntry;
  private String entry;
  private @Nullable MapView<String, KeyState> states;
  private @Nullable MapView<String, Learner> learners;

  ViewKeyStore(Identity identity) {
    this.identity = identity;
    ownEntry = identity.toText();
    entry = ownEntry;
  }

  @SuppressWarnings("NonApiType") // Flink asks for this class
  static LinkedHashMap<String, StateTypeStrategy> declaration() {
    LinkedHashMap<String, StateTypeStrategy> state = new LinkedHashMap<>();
    state.put("keys", view(DataTypes.RAW(KeyState.class, new KeyStateSerializer())));
    state.put("learners", view(DataTypes.RAW(Learner.class, new LearnerSerializer())));
    return state;
  }

  /** With no time to live, whatever the job's: one half of the state would outlive the other. */
  private static StateTypeStrategy view(DataType value) {
    return StateTypeStrategy.of(
        TypeStrategies.explicit(MapView.newMapViewDataType(DataTypes.STRING(), value)),
        Duration.ZERO);
  }

  /** Turns to the partition of the present call, and fails the job if its state does not fit. */
  void enter(MapView<String, KeyState> states, MapView<String, Learner> learners) throws Exception {
    this.states = states;
    this.learners = learners;
    entry = ownEntry;
    if (!states.contains(ownEntry) && !states.isEmpty()) {
      entry = states.keys().iterator().next();
      try {
        identity.requireSameAs(entry);
      } catch (InvalidInputException e) {
        throw UserErrors.fatal(e);
      }
    }
  }

  @Override
  public @Nullable KeyState state(String key) {
    return get(states);
  }

  @Override
  public @Nullable Learner learner(String key) {
    return get(learners);
  }

  @Override
  public void put(String key, KeyState state) {
    set(states, state);
  }

  @Override
  public void put(String key, Learner learner) {
    set(learners, learner);
  }

  @Override
  public void remove(String key) {
    requireNonNull(states).clear();
    requireNonNull(learners).clear();
  }

  @Override
  public void moveTimer(String key, long from, long to) {
    throw new IllegalStateException("a table function has no timers on the clock");
  }

  private <T> @Nullable T get(@Nullable MapView<String, T> view) {
    try {
      return requireNonNull(view).get(entry);
    } catch (Exception e) {
      throw new FlinkRuntimeException(e);
    }
  }

  private <T> void set(@Nullable MapView<String, T> view, T value) {
    try {
      requireNonNull(view).put(entry, value);
    } catch (Exception e) {
      throw new FlinkRuntimeException(e);
    }
  }
}
