package dev.spca.flink.internal.allreduce;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;

/**
 * The edge that a Flink graph cannot have: from a task back to an earlier one in the same slot. It
 * holds at most one value, and is in no checkpoint; the later task puts its value again on a
 * restore.
 */
final class Feedback {
  private static final Map<String, Feedback> OPEN = new ConcurrentHashMap<>();

  private final String name;
  private int users;
  private CompletableFuture<List<RoundMessage>> next = new CompletableFuture<>();

  private Feedback(String name) {
    this.name = name;
  }

  /** Each of the two tasks opens it under the same name, and closes it. */
  static Feedback open(String name) {
    return OPEN.compute(
        name,
        (key, existing) -> {
          Feedback feedback = existing != null ? existing : new Feedback(name);
          feedback.users++;
          return feedback;
        });
  }

  void put(List<RoundMessage> messages) {
    if (!available().complete(messages)) {
      throw new IllegalStateException("a round began before the one before it had been passed on");
    }
  }

  synchronized CompletableFuture<List<RoundMessage>> available() {
    return next;
  }

  /** Waits for the value, and removes it. */
  List<RoundMessage> take() throws InterruptedException, ExecutionException {
    List<RoundMessage> messages = available().get();
    clear();
    return messages;
  }

  /**
   * The putting task must call this as it closes, or its last value would meet the restored job.
   */
  synchronized void clear() {
    if (next.isDone()) {
      next = new CompletableFuture<>();
    }
  }

  void close() {
    OPEN.computeIfPresent(name, (key, feedback) -> --feedback.users == 0 ? null : feedback);
  }
}
