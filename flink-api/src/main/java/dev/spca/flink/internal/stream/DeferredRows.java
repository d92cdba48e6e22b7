package dev.spca.flink.internal.stream;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.apache.flink.api.common.operators.ProcessingTimeService;

/**
 * Rows whose keys are not in the cache, gathered by key so that one read and one write of a key's
 * state serve several of them. Each key's rows keep their order.
 *
 * <p>The task takes turns at working these off, the oldest key first, and at reading its input. So
 * a task that keeps up holds a row for milliseconds, and one that falls behind gathers more rows
 * for each key until it does keep up, or until the budget is spent.
 *
 * <p>Nothing here is stored. The operator must take all rows before a checkpoint or a watermark.
 */
final class DeferredRows<R> {
  static final long WORKING_MILLIS = 10;
  static final long READING_MILLIS = 5;

  /** Roughly the heap that a key's entry takes without its rows. */
  static final long KEY_BYTES = 120;

  private static final class Group<R> {
    final List<R> rows = new ArrayList<>(2);
    long bytes;
  }

  private final long budget;
  private final ProcessingTimeService time;
  private final BiConsumer<String, List<R>> taker;
  private final Map<String, Group<R>> groups = new LinkedHashMap<>();
  private long bytes;
  private boolean scheduled;

  /** The taker is given a key and its rows, and must not add any. */
  DeferredRows(long budget, ProcessingTimeService time, BiConsumer<String, List<R>> taker) {
    this.budget = budget;
    this.time = time;
    this.taker = taker;
  }

  long bytes() {
    return bytes;
  }

  boolean holds(String key) {
    return !groups.isEmpty() && groups.containsKey(key);
  }

  void add(String key, R row, long rowBytes) {
    Group<R> group = groups.computeIfAbsent(key, unused -> new Group<>());
    long growth = rowBytes + (group.rows.isEmpty() ? KEY_BYTES : 0);
    group.rows.add(row);
    group.bytes += growth;
    bytes += growth;
    while (bytes > budget) {
      takeOldest();
    }
    schedule();
  }

  /** Takes a key's rows, if there are any. */
  void take(String key) {
    Group<R> group = groups.remove(key);
    if (group != null) {
      bytes -= group.bytes;
      taker.accept(key, group.rows);
    }
  }

  void takeAll() {
    while (!groups.isEmpty()) {
      takeOldest();
    }
  }

  private void takeOldest() {
    take(groups.keySet().iterator().next());
  }

  private void schedule() {
    if (!scheduled && !groups.isEmpty()) {
      scheduled = true;
      var unused =
          time.registerTimer(time.getCurrentProcessingTime() + READING_MILLIS, due -> work());
    }
  }

  private void work() {
    scheduled = false;
    long end = time.getCurrentProcessingTime() + WORKING_MILLIS;
    while (!groups.isEmpty() && time.getCurrentProcessingTime() < end) {
      takeOldest();
    }
    schedule();
  }
}
