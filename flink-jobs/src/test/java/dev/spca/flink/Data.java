package dev.spca.flink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.spca.commandline.internal.files.Channel;
import dev.spca.core.OnlineSparsePca;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.Records;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.RecordConsumer;
import dev.spca.kafka.internal.ClientProperties;
import dev.spca.testkit.internal.schemas.SchemaCheck;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Rows in and records out, for tests. */
public final class Data {
  public static final Duration PATIENCE = Duration.ofMinutes(2);

  private Data() {}

  public static String line(double[] row) {
    return Arrays.stream(row).mapToObj(Double::toString).collect(Collectors.joining(","));
  }

  public static String csv(Path file, Matrix rows) throws IOException {
    String header = String.join(",", FeatureNames.positional(rows.columns()));
    return Files.write(
            file,
            Stream.concat(Stream.of(header), Stream.of(rows.toRows()).map(Data::line)).toList())
        .toString();
  }

  public static Producer<byte[], byte[]> producer(KafkaSettings kafka) {
    return new KafkaProducer<>(
        ClientProperties.producer(kafka), new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** Sends texts under a key; null is a tombstone. */
  public static void send(KafkaSettings kafka, String key, List<String> texts) {
    send(
        kafka,
        texts.stream()
            .map(text -> sample(kafka, key, text == null ? null : text.getBytes(UTF_8)))
            .toList());
  }

  public static void send(KafkaSettings kafka, String key, Matrix rows) {
    send(kafka, key, Stream.of(rows.toRows()).map(Data::line).toList());
  }

  public static void send(KafkaSettings kafka, List<ProducerRecord<byte[], byte[]>> records) {
    try (Producer<byte[], byte[]> producer = producer(kafka)) {
      List<Future<RecordMetadata>> sent = records.stream().map(producer::send).toList();
      producer.flush();
      assertThat(sent).allSatisfy(Future::get);
    }
  }

  public static ProducerRecord<byte[], byte[]> sample(
      KafkaSettings kafka, String key, byte[] value) {
    return new ProducerRecord<>(kafka.topics().samples(), key.getBytes(UTF_8), value);
  }

  /** The committed records of one type in a topic. */
  public static <T extends OutputRecord> List<T> committed(
      KafkaSettings kafka, String topic, Class<T> type) {
    List<OutputRecord> records = new ArrayList<>();
    try (RecordConsumer consumer = RecordConsumer.open(kafka, topic)) {
      consumer.readToEnd(records::add);
    }
    return records.stream().filter(type::isInstance).map(type::cast).toList();
  }

  /** Waits until a key's estimate of so many rows is committed, and returns all its estimates. */
  public static List<EstimateRecord> awaitEstimates(KafkaSettings kafka, String key, long rows) {
    return await()
        .atMost(Data.PATIENCE)
        .until(
            () ->
                committed(kafka, kafka.topics().estimates(), EstimateRecord.class).stream()
                    .filter(e -> e.key().equals(key))
                    .toList(),
            found -> found.stream().anyMatch(estimate -> estimate.model().rows() >= rows));
  }

  /**
   * The records of one type in an output folder, every line of the file being checked against its
   * schema.
   */
  public static <T extends OutputRecord> List<T> written(
      Path folder, Channel channel, Class<T> type) throws IOException {
    List<String> lines = Files.readAllLines(channel.file(folder));
    assertThat(lines).allSatisfy(line -> assertThat(SchemaCheck.violations(line)).isEmpty());
    return lines.stream()
        .map(line -> Records.parse(line.getBytes(UTF_8)))
        .filter(type::isInstance)
        .map(type::cast)
        .toList();
  }

  /** A model as text that two runs agree on to the last bit, or not at all. */
  public static String fingerprint(SparseModel model) {
    String json = new String(Records.toJson(new EstimateRecord("", 0, 1, model)), UTF_8);
    return json.replaceAll("\"seconds\":[^,}]*", "");
  }

  /**
   * Asserts that estimates are, in order and each once, what the library makes of the same rows.
   */
  public static void assertUndisturbed(
      List<EstimateRecord> estimates, Matrix rows, OnlineSparsePca.Builder builder) {
    OnlineSparsePca learner = builder.build();
    int learned = 0;
    long sequence = 0;
    boolean canImprove = false;
    SparseModel before = null;
    for (EstimateRecord estimate : estimates) {
      assertThat(estimate.sequence()).isEqualTo(++sequence);
      assertThat(estimate.model().rows())
          .isGreaterThanOrEqualTo(canImprove ? learned : learned + 1);
      for (; learned < estimate.model().rows(); learned++) {
        learner.update(rows.row(learned));
      }
      boolean repeated = estimate.model().solver().rounds() == 0;
      canImprove = repeated || estimate.model().solver().status().label().endsWith("-limit");
      if (repeated) {
        // The library fits anew when it is asked. Later models show that it had repeated this one
        // too.
        assertThat(estimate.model())
            .usingRecursiveComparison()
            .ignoringFields("rows", "solver.rounds", "solver.seconds", "detector.limits")
            .isEqualTo(before);
      } else if (canImprove) {
        // The library solves such a model again when it is asked for it. Later ones build on it.
        assertThat(estimate.model().center()).isEqualTo(learner.model().center());
        assertThat(estimate.model().detector().variances())
            .isEqualTo(learner.model().detector().variances());
      } else {
        assertThat(fingerprint(estimate.model())).isEqualTo(fingerprint(learner.model()));
      }
      before = estimate.model();
    }
    assertThat(learned).isEqualTo(rows.rows());
  }

  public static Matrix slice(Matrix rows, int from, int to) {
    return rows.selectRows(IntStream.range(from, to).toArray());
  }
}
