package dev.spca.flink.internal.topic;

import dev.spca.formats.internal.sample.Parsed;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Parses a topic's records, and may need something from elsewhere first. It is never opened. */
public interface RecordParser extends KafkaRecordDeserializationSchema<Parsed> {
  /**
   * Whether the record can be parsed without waiting, after waiting here for so long at most. The
   * fetching thread asks this, so that the task goes on taking checkpoints and can be stopped.
   */
  boolean prepare(ConsumerRecord<byte[], byte[]> record, Duration patience);

  /**
   * Whether the partitions' records must be merged by {@link #timeOf}. If so the fetching thread
   * parses them, and else the task does.
   */
  boolean needsTimeOrder();

  /** What a prepared record holds. */
  List<Parsed> parse(ConsumerRecord<byte[], byte[]> record);

  /** The time that a record's content gives, if it gives one. */
  OptionalLong timeOf(List<Parsed> content);

  /** The content of a record that is being handed on, and any notices that are due after it. */
  List<Parsed> withNotices(List<Parsed> content, ConsumerRecord<byte[], byte[]> record);

  @Override
  default void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<Parsed> out) {
    withNotices(parse(record), record).forEach(out::collect);
  }

  /** Ends whatever {@link #prepare} began. */
  void close();
}
