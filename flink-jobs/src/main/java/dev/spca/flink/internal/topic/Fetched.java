package dev.spca.flink.internal.topic;

import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** What the fetching thread hands to the task. No checkpoint falls inside one. */
sealed interface Fetched {
  record Row(ConsumerRecord<byte[], byte[]> record) implements Fetched {}

  /** Positions that changed without a row, and what was lost by that. */
  record Move(List<Position> positions, @Nullable Loss loss) implements Fetched {}

  /** Every row that the partitions held at this time has been handed on. */
  record CaughtUp(long time) implements Fetched {}
}
