package dev.spca.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.Component;
import dev.spca.core.Detector;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.Records;
import dev.spca.kafka.internal.ClientProperties;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Records and producers for the tests. */
final class Fixtures {
  private Fixtures() {}

  static KafkaProducer<byte[], byte[]> producer(KafkaSettings settings) {
    return new KafkaProducer<>(
        ClientProperties.producer(settings), new ByteArraySerializer(), new ByteArraySerializer());
  }

  static ProducerRecord<byte[], byte[]> message(String topic, OutputRecord record) {
    return new ProducerRecord<>(
        topic, null, record.timestamp(), record.key().getBytes(UTF_8), Records.toJson(record));
  }

  static NoticeRecord notice(String message) {
    return new NoticeRecord("pump", System.currentTimeMillis(), NoticeRecord.TOO_FEW_ROWS, message);
  }

  /** Two independent features of unit variance, and a limit of 9. */
  static EstimateRecord estimate(String key, long sequence) {
    SparseModel model =
        new SparseModel(
            "online-p",
            1000 * sequence,
            0.1,
            List.of("a", "b"),
            new double[2],
            new double[] {1, 1},
            List.of(new Component(Map.of("a", 1.0), 1, 0.5)),
            new SolverReport(SolverReport.Status.CONVERGED, 1, OptionalDouble.empty(), 1, 0),
            new Detector(
                Detector.Kind.NEIGHBOURS,
                new double[][] {{1}},
                new double[] {1, 1},
                new int[2][0],
                new double[2][0],
                0.01,
                List.of(new Detector.Limit(0.01, 9))),
            List.of());
    return new EstimateRecord(key, System.currentTimeMillis(), sequence, model);
  }

  static void send(KafkaSettings settings, String topic, OutputRecord... records) throws Exception {
    try (var producer = producer(settings)) {
      for (OutputRecord record : records) {
        producer.send(message(topic, record)).get();
      }
    }
  }

  static List<OutputRecord> readAll(KafkaSettings settings, String topic) {
    try (RecordConsumer consumer = RecordConsumer.open(settings, topic)) {
      return rest(consumer);
    }
  }

  static List<OutputRecord> rest(RecordConsumer consumer) {
    List<OutputRecord> records = new ArrayList<>();
    consumer.readToEnd(records::add);
    return records;
  }
}
