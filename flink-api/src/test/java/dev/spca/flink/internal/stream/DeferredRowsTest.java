package dev.spca.flink.internal.stream;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ScheduledFuture;
import org.apache.flink.api.common.operators.ProcessingTimeService;
import org.apache.flink.util.concurrent.NeverCompleteFuture;
import org.junit.jupiter.api.Test;

class DeferredRowsTest {
  private static final long ROW_BYTES = 1000;

  private final Clock clock = new Clock();
  private final List<String> taken = new ArrayList<>();

  /** Taking a key's rows takes half of a turn at work. */
  private DeferredRows<Integer> withRoomFor(int rows) {
    return new DeferredRows<>(
        rows * (ROW_BYTES + DeferredRows.KEY_BYTES),
        clock,
        (key, group) -> {
          taken.add(key + group);
          clock.now += DeferredRows.WORKING_MILLIS / 2;
        });
  }

  private static void add(DeferredRows<Integer> deferred, String keys) {
    for (int row = 0; row < keys.length(); row++) {
      deferred.add(keys.substring(row, row + 1), row, ROW_BYTES);
    }
  }

  @Test
  void eachKeysRowsAreTakenTogetherAndInOrderWithTheOldestKeyFirst() {
    DeferredRows<Integer> deferred = withRoomFor(10);
    add(deferred, "bacab");
    assertThat(taken).isEmpty();

    deferred.takeAll();

    assertThat(taken).containsExactly("b[0, 4]", "a[1, 3]", "c[2]");
    assertThat(deferred.holds("b")).isFalse();
  }

  @Test
  void aRowBeyondTheBudgetMakesRoomAtOnce() {
    DeferredRows<Integer> deferred = withRoomFor(3);

    add(deferred, "abacd");

    assertThat(taken).containsExactly("a[0, 2]");
    assertThat(List.of("b", "c", "d")).allMatch(deferred::holds);
  }

  @Test
  void oneKeyCanBeTakenOutOfTurn() {
    DeferredRows<Integer> deferred = withRoomFor(10);
    add(deferred, "abb");

    deferred.take("b");
    deferred.take("unknown");

    assertThat(taken).containsExactly("b[1, 2]");
    assertThat(deferred.holds("a")).isTrue();
  }

  @Test
  void withNoFurtherInputTimersWorkOffEveryRowInTurns() throws Exception {
    add(withRoomFor(10), "abc");
    assertThat(clock.timers).hasSize(1);

    clock.timers.remove().onProcessingTime(clock.now);
    assertThat(taken).containsExactly("a[0]", "b[1]");

    clock.timers.remove().onProcessingTime(clock.now);
    assertThat(taken).containsExactly("a[0]", "b[1]", "c[2]");
    assertThat(clock.timers).isEmpty();
  }

  private static final class Clock implements ProcessingTimeService {
    final Queue<ProcessingTimeCallback> timers = new ArrayDeque<>();
    long now;

    @Override
    public long getCurrentProcessingTime() {
      return now;
    }

    @Override
    public ScheduledFuture<?> registerTimer(long time, ProcessingTimeCallback callback) {
      timers.add(callback);
      return new NeverCompleteFuture(time - now);
    }
  }
}
