package dev.spca.benchmarks.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.formats.internal.sample.PackedDoubles;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.ClientProperties;
import dev.spca.testkit.internal.problems.Planted;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Rows of the planted problem, as files and as records. */
final class Samples implements AutoCloseable {
  enum Encoding {
    PACKED("Packed doubles"),
    JSON("JSON arrays"),
    TELEGRAF("Telegraf's JSON", "--key=tags.host", "--time=timestamp", "--features-at=fields"),
    OTLP("OTLP as JSON", "--format=otlp", "--key=host.name", "--every=1s");

    final String label;

    /** Those that a user gives to read it, with spaces between. */
    final String flags;

    Encoding(String label, String... flags) {
      this.label = label;
      this.flags = String.join(" ", flags);
    }
  }

  private static final long FIRST_SECOND = 1_800_000_000;

  /** The keys share these rows, but none has one twice before it has had them all. */
  private static final int POOL = 50_021;

  private final KafkaSettings kafka;
  private final Encoding encoding;
  private final List<byte[]> pool;
  private final Map<String, Integer> sent = new HashMap<>();
  private final Producer<byte[], byte[]> producer;

  Samples(KafkaSettings kafka, int features, Encoding encoding) {
    this.kafka = kafka;
    this.encoding = encoding;
    // A narrower stream than the problem allows takes its first features.
    Planted problem = new Planted(Math.max(features, Planted.FEWEST_FEATURES), 1);
    pool =
        Stream.of(problem.next(POOL).toRows())
            .map(row -> encode(Arrays.copyOf(row, features)))
            .toList();
    producer =
        new KafkaProducer<>(
            ClientProperties.producer(kafka), new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** Seven significant digits, for values of this size. */
  static String line(double[] row) {
    return DoubleStream.of(row)
        .mapToObj(x -> Double.toString(Math.round(1e6 * x) / 1e6))
        .collect(Collectors.joining(","));
  }

  /** Sends rows for each key, the keys taking turns. */
  void send(int keys, int rowsEach) {
    send(0, keys, rowsEach);
  }

  /** The same, for the keys from one number to below another. */
  void send(int fromKey, int toKey, int rowsEach) {
    for (int row = 0; row < rowsEach; row++) {
      for (int key = fromKey; key < toKey; key++) {
        int number = sent.merge("key-" + key, 1, Integer::sum);
        put("key-" + key, stamped(pool.get((int) ((7919L * key + number) % POOL)), key, number));
      }
    }
    producer.flush();
  }

  void send(String key, double[] row) {
    put(key, encode(row));
  }

  private void put(String key, byte[] value) {
    ProducerRecord<byte[], byte[]> record =
        new ProducerRecord<>(kafka.topics().samples(), key.getBytes(UTF_8), value);
    if (encoding == Encoding.PACKED) {
      record.headers().add(PackedDoubles.HEADER, PackedDoubles.CONTENT_TYPE.getBytes(UTF_8));
    }
    Future<RecordMetadata> unused = producer.send(record); // a loss shows as rows that never arrive
  }

  private byte[] encode(double[] row) {
    return switch (encoding) {
      case PACKED -> PackedDoubles.encode(row);
      case JSON -> ("[" + line(row) + "]").getBytes(UTF_8);
      case TELEGRAF ->
          each(
              row,
              "{\"fields\":{",
              "\"usage_%d\":%s",
              "},\"name\":\"cpu\",\"tags\":{\"host\":\"KEY\"},\"timestamp\":TIME}");
      case OTLP ->
          each(
              row,
              "{\"resourceMetrics\":[{\"resource\":{\"attributes\":[{\"key\":\"host.name\",\"value\":{\"stringValue\":\"KEY\"}}]},\"scopeMetrics\":[{\"metrics\":[",
              "{\"name\":\"usage_%d\",\"gauge\":{\"dataPoints\":[{\"timeUnixNano\":\"TIME000000000\",\"asDouble\":%s}]}}",
              "]}]}]}");
    };
  }

  private static byte[] each(double[] row, String start, String value, String end) {
    return IntStream.range(0, row.length)
        .mapToObj(j -> value.replace("%d", "" + j).replace("%s", line(new double[] {row[j]})))
        .collect(Collectors.joining(",", start, end))
        .getBytes(UTF_8);
  }

  /** A message of the pool, with a key and a time if its encoding has them. */
  private byte[] stamped(byte[] message, int key, int row) {
    return encoding.flags.isEmpty()
        ? message
        : new String(message, UTF_8)
            .replace("KEY", "key-" + key)
            .replace("TIME", Long.toString(FIRST_SECOND + row))
            .getBytes(UTF_8);
  }

  @Override
  public void close() {
    producer.close();
  }
}
