package dev.spca.formats.internal.cells;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Remembers work done for lists of names, and starts afresh rather than grow without bound. */
public final class BoundedCache<K, V> {
  private static final int MAX_WEIGHT = 200_000;

  private final Map<K, V> entries = new HashMap<>();
  private int weight;

  public @Nullable V get(K key) {
    return entries.get(key);
  }

  /** Adds an entry that holds {@code names} names. */
  public void put(K key, V value, int names) {
    if (weight > MAX_WEIGHT) {
      clear();
    }
    weight += names + 1;
    entries.put(key, value);
  }

  public void clear() {
    entries.clear();
    weight = 0;
  }
}
