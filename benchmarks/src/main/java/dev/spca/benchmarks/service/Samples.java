package dev.spca.benchmarks.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.formats.internal.sample.PackedDoubles;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.ClientProperties;
import dev.spca.testkit.internal.problems.Planted;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Future;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Rows of the planted problem, as files and as records. */
final class Samples implements AutoCloseable {
  enum Encoding {
    PACKED,
    JSON
  }

  private static final int POOL = 50_021;

  private final KafkaSettings kafka;
  private final Encoding encoding;
  private final List<byte[]> pool;
  private final Producer<byte[], byte[]> producer;
  private final RandomGenerator random = new SplittableRandom(1);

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
        put("key-" + key, pool.get(random.nextInt(POOL)));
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
    return encoding == Encoding.PACKED
        ? PackedDoubles.encode(row)
        : ("[" + line(row) + "]").getBytes(UTF_8);
  }

  @Override
  public void close() {
    producer.close();
  }
}
