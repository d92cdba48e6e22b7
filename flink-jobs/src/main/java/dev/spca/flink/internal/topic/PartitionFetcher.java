package dev.spca.flink.internal.topic;

import static java.util.Objects.requireNonNull;

import dev.spca.kafka.internal.TopicAdmin;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.apache.flink.connector.base.source.reader.RecordsBySplits;
import org.apache.flink.connector.base.source.reader.RecordsWithSplitIds;
import org.apache.flink.connector.base.source.reader.splitreader.SplitReader;
import org.apache.flink.connector.base.source.reader.splitreader.SplitsChange;
import org.apache.flink.connector.kafka.source.KafkaSourceOptions;
import org.apache.flink.connector.kafka.source.metrics.KafkaSourceReaderMetrics;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.WakeupException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Polls one task's partitions, on a thread of its own.
 *
 * <p>A consumer carries its offsets over to a topic that was made anew, but it can only find that
 * topic by refreshing its metadata. So after each refresh, what was polled is held back until the
 * topics' ids have been checked.
 */
final class PartitionFetcher implements SplitReader<Fetched, KafkaPartitionSplit> {
  private static final Logger LOG = LoggerFactory.getLogger(PartitionFetcher.class);
  private static final Duration POLL = Duration.ofMillis(250);
  private static final Duration CLOSE_WITHIN = Duration.ofSeconds(2);

  private final TopicAdmin admin;
  private final boolean continueAtEnd;
  private final RecordParser parser;

  private final KafkaSourceReaderMetrics metrics;
  private final AtomicBoolean refreshed = new AtomicBoolean();
  private final KafkaConsumer<byte[], byte[]> consumer;

  /** As of the last row that was handed on. */
  private final Map<TopicPartition, KafkaPartitionSplit> positions = new HashMap<>();

  private final Set<String> topicsWithDoubtfulOffsets = new HashSet<>();
  private final Map<TopicPartition, Long> divergences = new HashMap<>();
  private final Set<String> missingTopics = new HashSet<>();
  private ConsumerRecords<byte[], byte[]> held = ConsumerRecords.empty();
  private final PartitionQueues queues;
  private boolean checkDue;
  private final @Nullable CatchUpCheck catchUp;

  /** Kafka tells a deserializer of each metadata response, if it asks in this way. */
  private final class RefreshListener extends ByteArrayDeserializer
      implements ClusterResourceListener {
    @Override
    public void onUpdate(ClusterResource cluster) {
      refreshed.set(true);
    }
  }

  PartitionFetcher(
      Properties properties,
      TopicAdmin admin,
      boolean continueAtEnd,
      boolean reportsCaughtUp,
      RecordParser parser,
      KafkaSourceReaderMetrics metrics) {
    this.admin = admin;
    this.continueAtEnd = continueAtEnd;
    this.parser = parser;

    this.metrics = metrics;
    consumer = new KafkaConsumer<>(properties, new RefreshListener(), new ByteArrayDeserializer());
    queues = new PartitionQueues(consumer, parser);
    catchUp = reportsCaughtUp ? new CatchUpCheck(consumer) : null;
    metrics.registerNumBytesIn(consumer);
    if (Boolean.parseBoolean(
        properties.getProperty(KafkaSourceOptions.REGISTER_KAFKA_CONSUMER_METRICS.key()))) {
      metrics.registerKafkaConsumerMetrics(consumer);
    }
  }

  @Override
  public void handleSplitsChanges(SplitsChange<KafkaPartitionSplit> change) {
    for (KafkaPartitionSplit split : change.splits()) {
      positions.put(split.getTopicPartition(), split);
      topicsWithDoubtfulOffsets.add(split.getTopic());
      metrics.registerTopicPartition(split.getTopicPartition());
    }
    checkDue = true;
  }

  @Override
  public RecordsWithSplitIds<Fetched> fetch() {
    RecordsBySplits.Builder<Fetched> out = new RecordsBySplits.Builder<>();
    try {
      if (checkDue) {
        checkDue = !checkTopics(out);
      } else if (!held.nextOffsets().isEmpty()) {
        release(out);
      } else if (consumer.assignment().isEmpty()) {
        LockSupport.parkNanos(POLL.toNanos());
        checkDue = true;
      } else if (!reportCaughtUp(out)) {
        held = consumer.poll(POLL);
        held.partitions().forEach(polled -> metrics.maybeAddRecordsLagMetric(consumer, polled));
        metrics.updateNumBytesInCounter();
        checkDue = refreshed.getAndSet(false);
        if (!checkDue) {
          release(out);
        }
      }
    } catch (OffsetOutOfRangeException invalid) {
      invalid.partitions().forEach(partition -> topicsWithDoubtfulOffsets.add(partition.topic()));
      if (invalid instanceof LogTruncationException truncation) {
        truncation.divergentOffsets().forEach((key, at) -> divergences.put(key, at.offset()));
      }
      checkDue = true;
    } catch (RetriableException away) {
      LOG.info("Kafka does not answer; trying again", away);
      LockSupport.parkNanos(POLL.toNanos());
    } catch (WakeupException asked) {
      LOG.trace("Woken to take new partitions, or to close", asked);
    }
    return out.build();
  }

  private boolean reportCaughtUp(RecordsBySplits.Builder<Fetched> out) {
    OptionalLong time =
        catchUp == null || !queues.isEmpty() ? OptionalLong.empty() : catchUp.caughtUpTo();
    time.ifPresent(at -> out.add(positions.values().iterator().next(), new Fetched.CaughtUp(at)));
    return time.isPresent();
  }

  /** Whether all are in order. It stops at the first topic whose positions it had to set. */
  private boolean checkTopics(RecordsBySplits.Builder<Fetched> out) {
    Map<String, List<KafkaPartitionSplit>> byTopic =
        positions.values().stream().collect(Collectors.groupingBy(KafkaPartitionSplit::getTopic));
    for (Map.Entry<String, List<KafkaPartitionSplit>> own : byTopic.entrySet()) {
      String name = own.getKey();
      Optional<TopicDescription> topic = admin.describe(name);
      if (topic.isEmpty()) {
        if (missingTopics.add(name)) {
          LOG.warn("the topic {} is gone; waiting for it", name);
        }
        LockSupport.parkNanos(POLL.toNanos());
        return false;
      }
      missingTopics.remove(name);
      if (topicsWithDoubtfulOffsets.contains(name)
          || !own.getValue().stream().allMatch(split -> isInOrder(split, topic.get()))) {
        Fetched.Move move =
            new OffsetCheck(admin, topic.get(), own.getValue()).resolve(divergences, continueAtEnd);
        apply(move, topic.get());
        out.add(own.getValue().get(0), move);
        return false;
      }
    }
    return true;
  }

  /** A topic that was made anew may lack a partition, and gain it later. */
  private boolean isInOrder(KafkaPartitionSplit split, TopicDescription topic) {
    return split instanceof Position position
        && position.topicId().equals(topic.topicId())
        && consumer.assignment().contains(split.getTopicPartition())
            == (split.getPartition() < topic.partitions().size());
  }

  private void apply(Fetched.Move move, TopicDescription topic) {
    Set<TopicPartition> assigned = new HashSet<>(consumer.assignment());
    for (Position position : move.positions()) {
      TopicPartition partition = position.getTopicPartition();
      positions.put(partition, position);
      divergences.remove(partition);
      if (partition.partition() < topic.partitions().size()) {
        assigned.add(partition);
      } else {
        assigned.remove(partition);
      }
    }
    consumer.assign(assigned);
    if (catchUp != null) {
      catchUp.reset();
    }
    // What was held back is polled again, where it still exists.
    held = ConsumerRecords.empty();
    queues.reset();
    for (TopicPartition partition : assigned) {
      consumer.seek(partition, requireNonNull(positions.get(partition)).getStartingOffset());
    }
    topicsWithDoubtfulOffsets.remove(topic.name());
  }

  /**
   * A position also moves past the markers of transactions, or their deletion would look like a
   * loss.
   */
  private void release(RecordsBySplits.Builder<Fetched> out) {
    for (ConsumerRecord<byte[], byte[]> record : held) {
      if (!parser.prepare(record, POLL)) {
        return; // They stay held, and the next fetch asks again.
      }
    }
    queues.add(held);
    held = ConsumerRecords.empty();
    List<Fetched.Row> rows = new ArrayList<>();
    List<Position> moved = new ArrayList<>();
    queues
        .drain(rows)
        .forEach(
            (partition, offset) -> {
              Position after =
                  new Position(
                      partition,
                      offset,
                      ((Position) requireNonNull(positions.get(partition))).topicId());
              moved.add(after);
              positions.put(partition, after);
              metrics.recordCurrentOffset(partition, offset - 1);
            });
    if (!moved.isEmpty()) {
      // All go under one split's name, since Flink would sort them by split.
      String split = moved.get(0).splitId();
      rows.forEach(row -> out.add(split, row));
      out.add(split, new Fetched.Move(moved, null));
    }
  }

  @Override
  public void wakeUp() {
    consumer.wakeup();
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(CLOSE_WITHIN));
  }
}
