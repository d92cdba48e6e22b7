package dev.spca.flink.internal.stream;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.jspecify.annotations.Nullable;

/**
 * One value for each key, in keyed state behind a write-back cache.
 *
 * <p>RocksDB turns a value into bytes and back at every access, which would cost far more than
 * learning a row. So the values used last stay on the heap, and reach the backend when they are
 * evicted or a checkpoint begins. The heap backend needs no cache, and must have none: it may still
 * be writing a value out after the checkpoint has begun, and protects only those fetched from it.
 */
final class CachedState<T> {
  private static final class Entry<T> {
    final T value;
    long bytes;
    boolean changed;

    Entry(T value) {
      this.value = value;
    }
  }

  private final KeyedStateBackend<String> backend;
  private final ValueState<T> state;
  private final ToLongFunction<T> size;
  private final LongSupplier budget;
  private final boolean cached;
  private final LinkedHashMap<String, Entry<T>> entries = new LinkedHashMap<>(16, 0.75f, true);
  private long bytes;
  private boolean hasEvicted;

  CachedState(
      KeyedStateBackend<String> backend,
      ValueState<T> state,
      ToLongFunction<T> size,
      LongSupplier budget) {
    this.backend = backend;
    this.state = state;
    this.size = size;
    this.budget = budget;
    cached = backend.isSafeToReuseKVState();
  }

  /** The current key's value. After changing it, {@link #put} it. */
  @Nullable T get() {
    Entry<T> entry = cached ? entries.get(backend.getCurrentKey()) : null;
    try {
      return entry != null ? entry.value : state.value();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Whether the values have outgrown the cache, and the current key's is not in it. */
  boolean misses() {
    return hasEvicted && !entries.containsKey(backend.getCurrentKey());
  }

  @SuppressWarnings("ReferenceEquality") // whether this is the very object that is cached
  void put(T value) {
    if (!cached) {
      write(value);
      return;
    }
    String key = backend.getCurrentKey();
    Entry<T> entry = entries.get(key);
    bytes -= entry == null ? 0 : entry.bytes;
    if (entry == null || entry.value != value) {
      entry = new Entry<>(value);
      entries.put(key, entry);
    }
    entry.changed = true;
    entry.bytes = size.applyAsLong(value);
    bytes += entry.bytes;
    if (bytes > budget.getAsLong()) {
      evict();
      backend.setCurrentKey(key);
    }
  }

  void clear() {
    Entry<T> entry = entries.remove(backend.getCurrentKey());
    bytes -= entry == null ? 0 : entry.bytes;
    state.clear();
  }

  /** Brings the backend up to date. It leaves any key as the current one. */
  void flush() {
    entries.forEach(this::writeBack);
  }

  private void evict() {
    Iterator<Map.Entry<String, Entry<T>>> oldest = entries.entrySet().iterator();
    while (bytes > budget.getAsLong() && entries.size() > 1) {
      Map.Entry<String, Entry<T>> next = oldest.next();
      writeBack(next.getKey(), next.getValue());
      bytes -= next.getValue().bytes;
      oldest.remove();
      hasEvicted = true;
    }
  }

  private void writeBack(String key, Entry<T> entry) {
    if (entry.changed) {
      backend.setCurrentKey(key);
      write(entry.value);
      entry.changed = false;
    }
  }

  private void write(T value) {
    try {
      state.update(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
