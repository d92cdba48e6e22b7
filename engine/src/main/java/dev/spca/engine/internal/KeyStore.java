package dev.spca.engine.internal;

import dev.spca.core.internal.online.Learner;
import org.jspecify.annotations.Nullable;

/**
 * Where the {@link Engine} keeps each key's state, and how it asks to be called again. The engine
 * changes a value in place and then puts it back.
 */
public interface KeyStore {
  @Nullable KeyState state(String key);

  void put(String key, KeyState state);

  /** The large part of the state, which is asked for only once in a mini-batch. */
  @Nullable Learner learner(String key);

  void put(String key, Learner learner);

  /** Drops both parts. */
  void remove(String key);

  /**
   * Asks for {@link Engine#onTimer} at a time, in place of another.
   *
   * @param from {@link KeyState#NEVER} if the key has no timer
   */
  void moveTimer(String key, long from, long to);
}
