package dev.spca.cli.internal.inspect;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.ClientProperties;
import dev.spca.kafka.internal.KafkaFailures;
import dev.spca.kafka.internal.TopicAdmin;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Fetches the first records of each partition. It joins no group and creates no topic. */
final class TopicStart {
  private static final long MAX_BYTES = 32 << 20;
  private static final Duration POLL = Duration.ofMillis(200);
  private static final Duration PATIENCE = Duration.ofSeconds(15);

  private TopicStart() {}

  static List<ConsumerRecord<byte[], byte[]>> fetch(KafkaSettings settings, List<String> topics) {
    try (TopicAdmin admin = TopicAdmin.connect(settings)) {
      List<String> missing = admin.missing(topics);
      if (!missing.isEmpty()) {
        throw new InvalidInputException(
            "there is no topic %s at %s; --samples-topic names the one to read"
                .formatted(Texts.list(missing), settings.bootstrapServers()));
      }
    }
    try (KafkaConsumer<byte[], byte[]> consumer =
        new KafkaConsumer<>(
            ClientProperties.consumer(settings),
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer())) {
      List<TopicPartition> partitions =
          topics.stream()
              .flatMap(topic -> consumer.partitionsFor(topic).stream())
              .map(found -> new TopicPartition(found.topic(), found.partition()))
              .toList();
      consumer.assign(partitions);
      consumer.seekToBeginning(partitions);
      List<ConsumerRecord<byte[], byte[]>> records = poll(consumer);
      if (records.isEmpty()) {
        throw new InvalidInputException(Texts.list(topics) + " has no records to look at yet");
      }
      return records;
    } catch (KafkaException e) {
      throw KafkaFailures.explain(settings, e);
    }
  }

  /** Each partition that has records gets the same share, and none is waited on for more. */
  private static List<ConsumerRecord<byte[], byte[]>> poll(KafkaConsumer<byte[], byte[]> consumer) {
    Map<TopicPartition, Long> open = new HashMap<>(consumer.endOffsets(consumer.assignment()));
    open.entrySet().removeIf(end -> consumer.position(end.getKey()) >= end.getValue());
    int share = Math.max(1, Source.RECORDS / Math.max(1, open.size()));
    Map<TopicPartition, Integer> taken = new HashMap<>();
    List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
    long bytes = 0;
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!open.isEmpty() && bytes < MAX_BYTES && System.nanoTime() - deadline < 0) {
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
        TopicPartition partition = new TopicPartition(record.topic(), record.partition());
        if (taken.merge(partition, 1, Integer::sum) <= share) {
          records.add(record);
          bytes += Math.max(0, record.serializedValueSize());
        }
      }
      open.entrySet()
          .removeIf(
              end ->
                  taken.getOrDefault(end.getKey(), 0) >= share
                      || consumer.position(end.getKey()) >= end.getValue());
      consumer.pause(consumer.assignment().stream().filter(p -> !open.containsKey(p)).toList());
    }
    records.sort(
        Comparator.comparing((ConsumerRecord<byte[], byte[]> record) -> record.topic())
            .thenComparingInt(ConsumerRecord::partition));
    return records;
  }
}
