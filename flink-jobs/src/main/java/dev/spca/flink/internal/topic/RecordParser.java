package dev.spca.flink.internal.topic;

import java.time.Duration;
import java.util.OptionalLong;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Parses a topic's records, and may need something from elsewhere first. It is never opened. */
public interface RecordParser<T> extends KafkaRecordDeserializationSchema<T> {
  /**
   * Whether the record can be parsed without waiting, after waiting here for so long at most. The
   * fetching thread asks this, so that the task goes on taking checkpoints and can be stopped.
   */
  boolean prepare(ConsumerRecord<byte[], byte[]> record, Duration patience);

  /** Whether the partitions' records must be merged by {@link #timeOf}. */
  boolean needsTimeOrder();

  /**
   * The time that a prepared record's content gives, if it gives one. The fetching thread asks
   * this.
   */
  OptionalLong timeOf(ConsumerRecord<byte[], byte[]> record);

  /** Ends whatever {@link #prepare} began. */
  void close();
}
