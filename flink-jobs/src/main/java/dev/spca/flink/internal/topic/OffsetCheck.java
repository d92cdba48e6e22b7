package dev.spca.flink.internal.topic;

import dev.spca.kafka.internal.TopicAdmin;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartition;

/** Holds the offsets in one topic against what the brokers have now. */
final class OffsetCheck {
  private final TopicDescription topic;
  private final Collection<KafkaPartitionSplit> splits;
  private final Map<TopicPartition, Long> starts;
  private final Map<TopicPartition, Long> ends;

  OffsetCheck(TopicAdmin admin, TopicDescription topic, Collection<KafkaPartitionSplit> splits) {
    this.topic = topic;
    this.splits = splits;
    List<TopicPartition> partitions =
        splits.stream()
            .map(KafkaPartitionSplit::getTopicPartition)
            .filter(partition -> partition.partition() < topic.partitions().size())
            .toList();
    starts = admin.offsets(partitions, OffsetSpec.earliest());
    ends = admin.offsets(partitions, OffsetSpec.latest());
  }

  /**
   * A valid position for each split, and what is lost by going there.
   *
   * @param divergences where the consumer has found a partition to differ from what it had read
   * @param toEnd whether an invalid offset is replaced by the partition's end, or else by the first
   *     row that has not been read
   */
  Fetched.Move resolve(Map<TopicPartition, Long> divergences, boolean toEnd) {
    boolean madeAnew = splits.stream().anyMatch(this::isOfAnotherTopic);
    Loss.Cause cause = madeAnew ? Loss.Cause.MADE_ANEW : null;
    long lost = 0;
    List<Position> positions = new ArrayList<>();
    for (KafkaPartitionSplit split : splits) {
      TopicPartition partition = split.getTopicPartition();
      long start = starts.getOrDefault(partition, 0L);
      long end = ends.getOrDefault(partition, 0L);
      // A negative offset is the connector's way to say "the oldest row".
      long stored = split.getStartingOffset() < 0 ? start : split.getStartingOffset();
      long unread =
          madeAnew ? 0 : Math.min(Math.min(stored, end), divergences.getOrDefault(partition, end));
      long next = stored;
      if (madeAnew || unread < stored || unread < start) {
        next = toEnd ? end : Math.max(start, unread);
        lost += next - unread;
        Loss.Cause own = unread < stored ? Loss.Cause.TRUNCATED : Loss.Cause.DELETED;
        cause = cause == null || own.compareTo(cause) > 0 ? own : cause;
      }
      positions.add(new Position(partition, next, topic.topicId()));
    }
    return new Fetched.Move(positions, cause == null ? null : new Loss(topic.name(), cause, lost));
  }

  /** Where no topic id was stored, only an offset past the end can tell. */
  private boolean isOfAnotherTopic(KafkaPartitionSplit split) {
    return split instanceof Position position
        ? !position.topicId().equals(topic.topicId())
        : split.getStartingOffset() > ends.getOrDefault(split.getTopicPartition(), 0L);
  }
}
