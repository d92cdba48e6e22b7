package dev.spca.monitoring.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.Records;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.Topics;
import dev.spca.kafka.internal.TopicAdmin;
import dev.spca.testkit.internal.broker.LocalBroker;
import dev.spca.testkit.internal.broker.ReservedPort;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExporterTest {
  private static final Duration PATIENCE = Duration.ofSeconds(90);
  private static final HttpClient HTTP = HttpClient.newHttpClient();

  @TempDir Path folder;

  private static ExporterOptions options(int port) {
    return new ExporterOptions("127.0.0.1", port, 10, Duration.ofHours(1));
  }

  private static HttpResponse<String> get(Exporter exporter, String path) throws Exception {
    URI uri = URI.create("http://127.0.0.1:" + exporter.port() + path);
    return HTTP.send(HttpRequest.newBuilder(uri).build(), HttpResponse.BodyHandlers.ofString());
  }

  private static void awaitPage(Exporter exporter, String... lines) {
    await()
        .atMost(PATIENCE)
        .untilAsserted(() -> assertThat(get(exporter, "/metrics").body().lines()).contains(lines));
  }

  private static void send(KafkaSettings settings, String topic, byte[] value) throws Exception {
    try (var producer =
        new KafkaProducer<>(
            settings.clientProperties(), new ByteArraySerializer(), new ByteArraySerializer())) {
      producer.send(new ProducerRecord<>(topic, 0, null, value)).get();
    }
  }

  @Test
  void theExporterWaitsForItsTopicsAndOutlivesItsOwnRestartAndTheBrokers() throws Exception {
    long now = System.currentTimeMillis();
    Topics topics = new Topics("late");
    String[] expected = {
      "spca_exporter_up 1.0",
      "spca_exporter_unreadable_records_total 1.0",
      "spca_rows_total{key=\"pump\",} 1000.0",
      "spca_incident_open{key=\"pump\",culprit=\"rpm\",} 1.0",
      "spca_batch_round{key=\"fit\",algorithm=\"thanos\",} 7.0",
      "spca_rejected_total{reason=\"wrong-width\",} 1.0"
    };
    try (ReservedPort port = new ReservedPort();
        LocalBroker broker = LocalBroker.start(port.number(), folder)) {
      KafkaSettings settings = broker.settings().withTopics(topics);
      try (Exporter first = Exporter.start(settings, options(0));
          TopicAdmin admin = TopicAdmin.connect(settings)) {
        assertThat(get(first, "/health").statusCode()).isEqualTo(503);
        assertThat(get(first, "/health").body()).contains("waiting for the topics");
        assertThat(get(first, "/metrics").body()).doesNotContain("spca_rejected_total");
        assertThatThrownBy(() -> Exporter.start(settings, options(first.port())))
            .isInstanceOf(InvalidInputException.class)
            .hasMessageContaining("--port");

        admin.createMissing(List.of(topics.metrics(), topics.rejected()), 1);
        send(settings, topics.metrics(), "{".getBytes(UTF_8));
        send(settings, topics.metrics(), Records.toJson(Fixtures.metrics("pump", now, 1, 0)));
        send(settings, topics.metrics(), Records.toJson(Fixtures.round("fit", now, 7)));
        send(settings, topics.rejected(), Records.toJson(Fixtures.rejected(now)));
        awaitPage(first, "spca_exporter_up 1.0", "spca_exporter_reads_incidents 0.0");

        admin.createMissing(topics.all(), 1);
        long yesterday = now - Duration.ofDays(1).toMillis();
        try (var producer =
            new KafkaProducer<>(
                settings.clientProperties(),
                new ByteArraySerializer(),
                new ByteArraySerializer())) {
          byte[] json = Records.toJson(Fixtures.opens("pump", yesterday, "rpm"));
          producer.send(new ProducerRecord<>(topics.incidents(), 0, yesterday, null, json)).get();
        }
        awaitPage(first, expected);
        assertThat(get(first, "/health").statusCode()).isEqualTo(200);
      }

      KafkaSettings impatient =
          settings.withProperties(
              Map.of("default.api.timeout.ms", "3000", "request.timeout.ms", "3000"));
      try (Exporter second = Exporter.start(impatient, options(0))) {
        awaitPage(second, expected);

        broker.close();
        awaitPage(second, "spca_exporter_up 0.0", "spca_rows_total{key=\"pump\",} 1000.0");
        assertThat(get(second, "/health").statusCode()).isEqualTo(503);

        try (LocalBroker again = LocalBroker.start(broker.port(), folder)) {
          send(again.settings(), topics.rejected(), Records.toJson(Fixtures.rejected(now)));
          awaitPage(
              second, "spca_exporter_up 1.0", "spca_rejected_total{reason=\"wrong-width\",} 2.0");
        }
      }
    }
  }
}
