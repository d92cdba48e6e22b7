package dev.spca.flink.internal.topic;

import static java.util.Objects.requireNonNull;

import dev.spca.formats.internal.sample.Parsed;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The records that have been polled and not yet handed on. Where a key's readings may lie in
 * several partitions, it hands them on in the order of their own times, so that no partition runs
 * ahead and makes the readings of the others late.
 *
 * <p>A record goes only once every other partition has some to compare it with, or has been read to
 * its end. A partition that has enough waiting is paused, which bounds the memory.
 */
final class PartitionQueues {
  /** A record counts as no later than any of the next so many, since it may be misdated. */
  private static final int LOOKAHEAD = 16;

  private static final int ENOUGH_WAITING = 1000;

  /** How long a partition that does not answer holds the others back. */
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private record Timed(
      ConsumerRecord<byte[], byte[]> record, @Nullable List<Parsed> content, long time) {}

  private static final class Waiting {
    final Deque<Timed> records = new ArrayDeque<>();
    long heardAt = System.nanoTime();
    long nextOffset = -1;
    boolean moved;
    boolean atEnd;
    long time;

    void look() {
      time = Long.MAX_VALUE;
      Iterator<Timed> ahead = records.iterator();
      for (int i = 0; i < LOOKAHEAD && ahead.hasNext(); i++) {
        time = Math.min(time, ahead.next().time);
      }
      time = time == Long.MAX_VALUE ? Long.MIN_VALUE : time;
    }

    boolean isComparable() {
      return atEnd || records.size() >= LOOKAHEAD;
    }
  }

  private final Consumer<byte[], byte[]> consumer;
  private final RecordParser parser;
  private final Map<TopicPartition, Waiting> partitions = new LinkedHashMap<>();

  PartitionQueues(Consumer<byte[], byte[]> consumer, RecordParser parser) {
    this.consumer = consumer;
    this.parser = parser;
  }

  /** Drops what waits, when the consumer has new partitions or positions. */
  void reset() {
    partitions.clear();
    consumer.assignment().forEach(partition -> partitions.put(partition, new Waiting()));
    consumer.resume(consumer.assignment());
  }

  boolean isEmpty() {
    return partitions.values().stream().allMatch(waiting -> waiting.records.isEmpty());
  }

  void add(ConsumerRecords<byte[], byte[]> polled) {
    polled
        .nextOffsets()
        .forEach(
            (partition, next) -> {
              Waiting waiting = requireNonNull(partitions.get(partition));
              polled.records(partition).forEach(record -> waiting.records.add(timed(record)));
              waiting.nextOffset = next.offset();
              waiting.moved = true;
              waiting.heardAt = System.nanoTime();
            });
  }

  private Timed timed(ConsumerRecord<byte[], byte[]> record) {
    if (!parser.needsTimeOrder()) {
      return new Timed(record, null, 0);
    }
    List<Parsed> content = parser.parse(record);
    return new Timed(record, content, parser.timeOf(content).orElse(Long.MAX_VALUE));
  }

  /** Notices are taken only now, since a record that waits may be dropped and polled again. */
  private Fetched.Row handOn(Timed next) {
    return new Fetched.Row(
        next.record, next.content == null ? null : parser.withNotices(next.content, next.record));
  }

  /**
   * Hands on the records that may go, and returns the next offsets of the partitions that moved.
   */
  Map<TopicPartition, Long> drain(List<Fetched.Row> into) {
    if (merges()) {
      merge(into);
    }
    Map<TopicPartition, Long> offsets = new LinkedHashMap<>();
    partitions.forEach(
        (partition, waiting) -> {
          while (!merges() && !waiting.records.isEmpty()) {
            into.add(handOn(waiting.records.remove()));
          }
          if (waiting.moved) {
            offsets.put(
                partition,
                waiting.records.isEmpty()
                    ? waiting.nextOffset
                    : waiting.records.element().record.offset());
          }
          waiting.moved = false;
        });
    return offsets;
  }

  private boolean merges() {
    return parser.needsTimeOrder() && partitions.size() > 1;
  }

  private void merge(List<Fetched.Row> into) {
    long now = System.nanoTime();
    PriorityQueue<Waiting> earliest =
        new PriorityQueue<>(Comparator.comparingLong(each -> each.time));
    boolean comparable = true;
    for (Map.Entry<TopicPartition, Waiting> entry : partitions.entrySet()) {
      Waiting waiting = entry.getValue();
      boolean read = consumer.currentLag(entry.getKey()).orElse(1) <= 0;
      waiting.heardAt = read || waiting.records.size() >= LOOKAHEAD ? now : waiting.heardAt;
      waiting.atEnd = read || now - waiting.heardAt > PATIENCE.toNanos();
      comparable &= waiting.isComparable();
      offer(waiting, earliest);
    }
    while (comparable && !earliest.isEmpty()) {
      Waiting first = earliest.remove();
      into.add(handOn(first.records.remove()));
      first.moved = true;
      first.heardAt = now;
      comparable = first.isComparable();
      offer(first, earliest);
    }
    Map<Boolean, List<TopicPartition>> full =
        partitions.keySet().stream()
            .collect(
                Collectors.partitioningBy(
                    each -> requireNonNull(partitions.get(each)).records.size() >= ENOUGH_WAITING));
    consumer.pause(requireNonNull(full.get(true)));
    consumer.resume(requireNonNull(full.get(false)));
  }

  private static void offer(Waiting waiting, Queue<Waiting> earliest) {
    if (!waiting.records.isEmpty()) {
      waiting.look();
      earliest.add(waiting);
    }
  }
}
