package dev.spca.benchmarks.chaos;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.commandline.internal.files.Channel;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.ClientProperties;
import dev.spca.testkit.internal.cluster.Wait;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** The text of all that a run has published, without what must differ between two runs. */
final class Output {
  /** One key's records in one topic, which have an order. */
  private record Series(Channel channel, String key) {}

  private static final Pattern CLOCK = Pattern.compile("\"(timestamp|seconds)\":[-+.\\dE]+");

  private final Map<Series, List<String>> records = new LinkedHashMap<>();

  /** Reads the topics of a job that has stopped. A transaction that it left open is an error. */
  static Output read(KafkaSettings kafka, IsolationLevel isolation) throws Exception {
    Output output = new Output();
    try (Consumer<byte[], byte[]> everything = consumer(kafka, IsolationLevel.READ_UNCOMMITTED);
        Consumer<byte[], byte[]> reader = consumer(kafka, isolation)) {
      for (Channel channel : Channel.values()) {
        String topic = channel.topic(kafka.topics());
        List<TopicPartition> partitions =
            reader.partitionsFor(topic).stream()
                .map(found -> new TopicPartition(topic, found.partition()))
                .toList();
        Map<TopicPartition, Long> ends = everything.endOffsets(partitions);
        reader.assign(partitions);
        Wait.until(
            "the end of " + topic + ", which an open transaction would hide",
            Duration.ZERO,
            () -> {
              for (var raw : reader.poll(Duration.ofMillis(100))) {
                // A rejection names its sample's topic, and each run has its own.
                String json =
                    new String(raw.value(), UTF_8).replace(kafka.topics().samples(), "samples");
                output.add(channel, new String(raw.key(), UTF_8), json);
              }
              return ends.entrySet().stream()
                  .allMatch(end -> reader.position(end.getKey()) >= end.getValue());
            });
      }
    }
    return output;
  }

  void add(Channel channel, String key, String json) {
    records
        .computeIfAbsent(new Series(channel, key), none -> new ArrayList<>())
        .add(CLOCK.matcher(json).replaceAll(""));
  }

  int count(Channel channel) {
    return records.entrySet().stream()
        .filter(series -> series.getKey().channel() == channel)
        .mapToInt(series -> series.getValue().size())
        .sum();
  }

  int count() {
    return records.values().stream().mapToInt(List::size).sum();
  }

  /** The first difference in each series that has one. */
  List<String> differencesFrom(Output expected) {
    List<String> differences = new ArrayList<>();
    for (Series series :
        Stream.concat(expected.records.keySet().stream(), records.keySet().stream())
            .distinct()
            .toList()) {
      List<String> wanted = expected.records.getOrDefault(series, List.of());
      List<String> found = records.getOrDefault(series, List.of());
      if (!found.equals(wanted)) {
        int at = 0;
        while (textAt(wanted, at).equals(textAt(found, at))) {
          at++;
        }
        differences.add(
            "%s of %s, record %d: expected %s, found %s"
                .formatted(
                    series.channel().name().toLowerCase(Locale.ROOT),
                    series.key(),
                    at + 1,
                    textAt(wanted, at),
                    textAt(found, at)));
      }
    }
    return differences;
  }

  private static String textAt(List<String> series, int index) {
    return index < series.size() ? series.get(index) : "nothing";
  }

  private static Consumer<byte[], byte[]> consumer(KafkaSettings kafka, IsolationLevel isolation) {
    Properties properties = ClientProperties.consumer(kafka);
    properties.setProperty(ConsumerConfig.ISOLATION_LEVEL_CONFIG, isolation.toString());
    return new KafkaConsumer<>(
        properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }
}
