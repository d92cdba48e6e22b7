package dev.spca.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.Origin;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.Records;
import dev.spca.kafka.internal.ClientProperties;
import dev.spca.kafka.internal.TopicAdmin;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads the committed records of spca's output topics, each key's in order. It reads every
 * partition and joins no group. A record that cannot be read is skipped and counted. For one thread
 * at a time.
 */
public final class RecordConsumer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RecordConsumer.class);
  private static final byte[] NOTICE = "{\"schema\":\"spca.notice/".getBytes(UTF_8);
  private static final Duration POLL = Duration.ofMillis(100);
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final KafkaConsumer<byte[], byte[]> consumer;
  private final List<String> topics;
  private Consumer<String> onDeletedKey = key -> {};
  private long unreadable;

  private RecordConsumer(KafkaConsumer<byte[], byte[]> consumer, List<String> topics) {
    this.consumer = consumer;
    this.topics = topics;
  }

  /**
   * Opens the topics at their beginning.
   *
   * @throws InvalidInputException if no broker answers, the login fails or a topic does not exist
   */
  public static RecordConsumer open(KafkaSettings settings, String topic, String... moreTopics) {
    List<String> topics = Stream.concat(Stream.of(topic), Stream.of(moreTopics)).toList();
    try (TopicAdmin admin = TopicAdmin.connect(settings)) {
      admin.requireTopics(topics);
    }
    Properties properties = ClientProperties.consumer(settings);
    RecordConsumer opened =
        new RecordConsumer(
            new KafkaConsumer<>(
                properties, new ByteArrayDeserializer(), new ByteArrayDeserializer()),
            topics);
    try {
      opened.assignPartitions(PATIENCE);
      return opened;
    } catch (RuntimeException e) {
      opened.close();
      throw e;
    }
  }

  /** Goes on from the first record written at or after a time; pass now for new records only. */
  public void seek(Instant time) {
    Set<TopicPartition> partitions = consumer.assignment();
    long millis = Math.max(0, time.toEpochMilli());
    // The ends come first, so that a record written between the two requests is not passed over.
    Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
    Map<TopicPartition, OffsetAndTimestamp> found =
        consumer.offsetsForTimes(
            partitions.stream().collect(Collectors.toMap(p -> p, p -> millis)));
    ends.forEach(
        (partition, end) -> {
          OffsetAndTimestamp first = found.get(partition);
          consumer.seek(partition, first == null ? end : first.offset());
        });
  }

  /** The next records, waiting at most so long for some. While no broker answers there are none. */
  public List<OutputRecord> poll(Duration timeout) {
    try {
      assignPartitions(Duration.ZERO);
    } catch (TimeoutException e) {
      LOG.debug("No broker gave the topics' partitions; keeping those known", e);
    }
    List<OutputRecord> records = new ArrayList<>();
    consumer.poll(timeout).forEach(raw -> deliver(raw, records::add));
    return records;
  }

  /**
   * Passes on every record up to the topics' present ends. A transaction that is still open hides
   * what was written after it began.
   *
   * @throws TimeoutException if the brokers stop answering
   */
  public void readToEnd(Consumer<? super OutputRecord> action) {
    readRawToEnd(raw -> deliver(raw, action));
  }

  /** The same for the notices alone. It is much faster, since it parses nothing else. */
  public void readNoticesToEnd(Consumer<? super OutputRecord> action) {
    readRawToEnd(
        raw -> {
          if (raw.value() != null
              && Arrays.equals(
                  raw.value(),
                  0,
                  Math.min(raw.value().length, NOTICE.length),
                  NOTICE,
                  0,
                  NOTICE.length)) {
            deliver(raw, action);
          }
        });
  }

  private void readRawToEnd(Consumer<ConsumerRecord<byte[], byte[]>> action) {
    assignPartitions(PATIENCE);
    Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment());
    long lastProgress = System.nanoTime();
    for (long left = offsetsBefore(ends); left > 0; ) {
      consumer.poll(POLL).forEach(action);
      long before = left;
      left = offsetsBefore(ends);
      if (left != before) {
        lastProgress = System.nanoTime();
      } else if (System.nanoTime() - lastProgress > PATIENCE.toNanos()) {
        throw new TimeoutException("the brokers stopped answering before the end of " + topics);
      }
    }
  }

  /** How many records were skipped because they were damaged, foreign or of a newer version. */
  public long unreadableRecords() {
    return unreadable;
  }

  @Override
  public void close() {
    consumer.close();
  }

  /** Reports the key of each tombstone, in order with the records. */
  void onDeletedKey(Consumer<String> action) {
    onDeletedKey = action;
  }

  private void deliver(ConsumerRecord<byte[], byte[]> raw, Consumer<? super OutputRecord> action) {
    if (raw.value() == null) {
      if (raw.key() != null) {
        onDeletedKey.accept(new String(raw.key(), UTF_8));
      }
      return;
    }
    OutputRecord record;
    try {
      record = Records.parse(raw.value());
    } catch (InvalidInputException e) {
      // Warns of the 1st, 2nd, 4th, 8th..., so that a topic full of them cannot flood the log.
      if (Long.bitCount(++unreadable) == 1) {
        Origin origin = new Origin(raw.topic(), raw.partition(), raw.offset());
        LOG.warn("Skipped {} ({} so far): {}", origin, unreadable, e.getMessage());
      }
      return;
    }
    action.accept(record);
  }

  /** Takes on partitions that were added. The client answers from its cache, so this is cheap. */
  private void assignPartitions(Duration timeout) {
    Set<TopicPartition> partitions = new HashSet<>(consumer.assignment());
    boolean grown = false;
    for (String topic : topics) {
      for (var info : consumer.partitionsFor(topic, timeout)) {
        grown |= partitions.add(new TopicPartition(topic, info.partition()));
      }
    }
    if (grown) {
      consumer.assign(partitions);
    }
  }

  private long offsetsBefore(Map<TopicPartition, Long> ends) {
    return ends.entrySet().stream()
        .mapToLong(end -> Math.max(0, end.getValue() - consumer.position(end.getKey())))
        .sum();
  }
}
