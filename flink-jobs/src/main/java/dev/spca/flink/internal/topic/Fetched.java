package dev.spca.flink.internal.topic;

import dev.spca.formats.internal.sample.Parsed;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** What the fetching thread hands to the task. No checkpoint falls inside one. */
sealed interface Fetched {
  /** A record, with its content if the fetching thread has had to parse it. */
  record Row(ConsumerRecord<byte[], byte[]> record, @Nullable List<Parsed> content)
      implements Fetched {}

  /** Positions that changed without a row, and what was lost by that. */
  record Move(List<Position> positions, @Nullable Loss loss) implements Fetched {}

  /** Every row that the partitions held at this time has been handed on. */
  record CaughtUp(long time) implements Fetched {}
}
