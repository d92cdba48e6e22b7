package dev.spca.kafka.internal.sites;

import static java.util.Objects.requireNonNull;

import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.ClientProperties;
import dev.spca.kafka.internal.KafkaFailures;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the records of some of a fit's topics, one at a time. */
final class Inbox implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Inbox.class);

  private final KafkaSettings settings;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final Set<String> withForeignRecords = new HashSet<>();
  private Iterator<ConsumerRecord<byte[], byte[]>> fetched = Collections.emptyIterator();

  /** It starts at each topic's beginning. */
  Inbox(KafkaSettings settings, List<String> topics) {
    this.settings = settings;
    Properties properties = ClientProperties.consumer(settings);
    properties.setProperty(ConsumerConfig.FETCH_MIN_BYTES_CONFIG, "1");
    consumer =
        new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    consumer.assign(topics.stream().map(Inbox::partition).toList());
  }

  static TopicPartition partition(String topic) {
    return new TopicPartition(topic, 0);
  }

  /** The offset that a topic's next record will have. */
  long end(String topic) {
    try {
      return requireNonNull(consumer.endOffsets(List.of(partition(topic))).get(partition(topic)));
    } catch (KafkaException e) {
      throw KafkaFailures.explain(settings, e);
    }
  }

  /** Whether every record of a topic has been read. False while the brokers are away. */
  boolean isAtEnd(String topic) {
    try {
      return !fetched.hasNext() && consumer.position(partition(topic)) >= end(topic);
    } catch (RuntimeException e) {
      if (KafkaFailures.isOutage(e)) {
        return false;
      }
      throw e;
    }
  }

  /** Drops whatever has been fetched from any of the topics and not read. */
  void seek(String topic, long offset) {
    fetched = Collections.emptyIterator();
    consumer.seek(partition(topic), offset);
  }

  /** Nothing more is fetched from a topic while it is paused. */
  void setPaused(String topic, boolean paused) {
    if (paused) {
      consumer.pause(List.of(partition(topic)));
    } else {
      consumer.resume(List.of(partition(topic)));
    }
  }

  Optional<ConsumerRecord<byte[], byte[]>> next(Duration wait) {
    try {
      fetched = fetched.hasNext() ? fetched : consumer.poll(wait).iterator();
    } catch (KafkaException e) {
      throw KafkaFailures.explain(settings, e);
    }
    return fetched.hasNext() ? Optional.of(fetched.next()) : Optional.empty();
  }

  /** A record's frame. The first record of a topic that is none is reported. */
  Optional<Frame> frameOf(ConsumerRecord<byte[], byte[]> record)
      throws Frame.OtherVersionException {
    Optional<Frame> frame = Frame.parse(record.value());
    if (frame.isEmpty() && withForeignRecords.add(record.topic())) {
      LOG.warn(
          "{} holds records that are not spca's, the first at offset {}; they are passed over",
          record.topic(),
          record.offset());
    }
    return frame;
  }

  /** The same for a record from the past, where another version's is only an earlier fit's. */
  static Optional<Frame> oldFrameOf(ConsumerRecord<byte[], byte[]> record) {
    try {
      return Frame.parse(record.value());
    } catch (Frame.OtherVersionException e) {
      return Optional.empty();
    }
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }
}
