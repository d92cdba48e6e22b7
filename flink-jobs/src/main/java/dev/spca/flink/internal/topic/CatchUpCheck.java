package dev.spca.flink.internal.topic;

import java.time.Duration;
import java.util.Map;
import java.util.OptionalLong;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;

/**
 * Finds out when a consumer has read all that its partitions held a moment ago. It asks the brokers
 * for their ends, since a consumer that cannot reach them also sees no lag.
 */
final class CatchUpCheck {
  private static final Duration EVERY = Duration.ofMillis(400);
  private static final Duration ANSWER_WITHIN = Duration.ofSeconds(5);

  private final Consumer<byte[], byte[]> consumer;
  private Map<TopicPartition, Long> ends = Map.of();
  private long askedAt;

  CatchUpCheck(Consumer<byte[], byte[]> consumer) {
    this.consumer = consumer;
  }

  /** Call it when no polled row is held back. Gives a time once all rows before it are read. */
  OptionalLong caughtUpTo() {
    long now = System.currentTimeMillis();
    if (ends.isEmpty() && now >= askedAt + EVERY.toMillis()) {
      askedAt = now;
      ends = consumer.endOffsets(consumer.assignment(), ANSWER_WITHIN);
    }
    if (ends.isEmpty()
        || ends.entrySet().stream()
            .anyMatch(end -> consumer.position(end.getKey(), ANSWER_WITHIN) < end.getValue())) {
      return OptionalLong.empty();
    }
    reset();
    return OptionalLong.of(askedAt);
  }

  /** Forgets the ends, when the partitions or their positions have changed. */
  void reset() {
    ends = Map.of();
  }
}
