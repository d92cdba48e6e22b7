package dev.spca.cli.monitoring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.spca.core.internal.peers.Peers;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.Topics;
import dev.spca.testkit.internal.broker.SharedBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * A real broker, stream, fit and exporter, scraped by a real Prometheus that pages through a real
 * Alertmanager.
 */
class DashboardsIT {
  private static final String KEY = "pump \"1\" \\ é";
  private static final Duration PATIENCE = Duration.ofMinutes(3);
  private static final Pattern LABEL_VALUES = Pattern.compile("label_values\\((.*), (\\w+)\\)");

  private final Random random = new Random(1);
  private final List<Process> processes = new ArrayList<>();

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path folder;

  @AfterEach
  void stopProcesses() {
    processes.forEach(process -> process.destroyForcibly().onExit().join());
  }

  @Test
  void aFaultPagesOnceAndEveryQueryOfEveryDashboardReturnsData() throws Exception {
    Path table =
        Files.write(folder.resolve("rows.csv"), Stream.generate(this::row).limit(400).toList());
    // The dashboards are asked for the default prefix.
    KafkaSettings kafka = SharedBroker.withPrefix(Topics.DEFAULT_PREFIX);
    try (Alertmanager alerts = new Alertmanager(folder);
        var producer =
            new KafkaProducer<>(
                kafka.clientProperties(), new StringSerializer(), new StringSerializer())) {
      Process stream = start(kafka, "stream", "--components=1", "--emit-every=200");
      Process exporter = start(kafka, "exporter", "--port=0");
      Process fit =
          start(
              kafka,
              "fit",
              "--algorithm=thanos",
              "--components=1",
              "--sites=3",
              "--input=" + table);
      await()
          .atMost(PATIENCE)
          .untilAsserted(() -> assertThat(output("exporter")).contains("/metrics"));
      String target = output("exporter").replaceFirst("(?s).*http://(.*)/metrics.*", "$1");

      try (Prometheus prometheus = new Prometheus(folder, target, alerts.address())) {
        for (int i = 0; i < 200 * Peers.FEWEST; i++) {
          Future<?> unused =
              producer.send(new ProducerRecord<>("spca.samples", "fan-" + i % Peers.FEWEST, row()));
        }
        for (int i = 0; i < 1240; i++) {
          String row =
              i < 1200
                  ? row()
                  : row().replaceFirst("[^,]*$", Double.toString(12 + random.nextGaussian()));
          Future<?> unused = producer.send(new ProducerRecord<>("spca.samples", KEY, row));
        }
        assertThat(fit.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
        assertThat(fit.exitValue()).as(output("fit")).isZero();
        await()
            .atMost(PATIENCE)
            .pollInterval(Duration.ofMillis(500))
            .failFast(() -> assertThat(stream.isAlive()).as(output("stream")).isTrue())
            .untilAsserted(
                () -> {
                  // Rates need rows that keep coming.
                  Stream.concat(Stream.generate(this::row).limit(200), Stream.of("1,2"))
                      .map(row -> producer.send(new ProducerRecord<>("spca.samples", KEY, row)))
                      .toList()
                      .get(200)
                      .get();

                  assertDashboardsAreFilled(prometheus);
                  assertTheRunIsShown(prometheus);
                  assertThat(alerts.pages()).isNotEmpty();
                });
        await()
            .during(Duration.ofSeconds(4))
            .atMost(PATIENCE)
            .until(() -> alerts.pages().size() == 1);
        assertThat(alerts.pages().get(0)).contains(KEY, "critical", "x8");
      }
      exporter.destroy();
      assertThat(exporter.waitFor()).as(output("exporter")).isZero();
    }
  }

  private static void assertDashboardsAreFilled(Prometheus prometheus) throws Exception {
    List<JsonNode> dashboards = new ArrayList<>();
    try (Stream<Path> files = Files.list(Path.of("../monitoring/grafana/dashboards"))) {
      for (Path file : files.toList()) {
        dashboards.add(new JsonMapper().readTree(file.toFile()));
      }
    }
    assertThat(dashboards).hasSize(3);
    for (JsonNode dashboard : dashboards) {
      for (String query : dashboard.get("templating").findValuesAsText("query")) {
        Matcher values = LABEL_VALUES.matcher(query);
        if (values.matches()) {
          assertThat(prometheus.query(filledIn(values.group(1))).findValuesAsText(values.group(2)))
              .as(query)
              .containsAnyOf("spca", KEY);
        }
      }
      assertThat(dashboard.findParents("expr")).isNotEmpty();
      for (JsonNode target : dashboard.findParents("expr")) {
        assertHasData(prometheus, target);
      }
    }
  }

  /** Some series comes back, and each has a number and the labels that its legend shows. */
  private static void assertHasData(Prometheus prometheus, JsonNode target) throws Exception {
    String query = filledIn(target.get("expr").asText());
    List<String> legend =
        Pattern.compile("\\{\\{(\\w+)}}")
            .matcher(target.get("legendFormat").asText())
            .results()
            .map(m -> m.group(1))
            .toList();
    assertThat(prometheus.query(query))
        .as(query)
        .isNotEmpty()
        .allMatch(series -> Double.isFinite(series.at("/value/1").asDouble(Double.NaN)))
        .allMatch(series -> legend.stream().allMatch(series.get("metric")::has));
  }

  private static void assertTheRunIsShown(Prometheus prometheus) throws Exception {
    assertThat(
            prometheus
                .query(filledIn("abs(spca_loading{key=`${key:raw}`}) > 0.3"))
                .findValuesAsText("feature"))
        .containsExactlyInAnyOrder("x1", "x2", "x3");
    assertThat(prometheus.query("spca_rejected_total > 0").findValuesAsText("reason"))
        .containsExactly("wrong-width");
    assertThat(prometheus.get("rules").findValuesAsText("health")).containsOnly("ok");
  }

  /** What Grafana does with its variables. */
  private static String filledIn(String query) {
    return query
        .replace("$job", "spca")
        .replace("$__rate_interval", "1m")
        .replace("${key:raw}", KEY);
  }

  /** Eight features, of which the first three move together. */
  private String row() {
    double shared = 3 * random.nextGaussian();
    return IntStream.range(0, 8)
        .mapToObj(j -> String.valueOf(random.nextGaussian() + (j < 3 ? shared : 0)))
        .collect(Collectors.joining(","));
  }

  private Process start(KafkaSettings kafka, String command, String... flags) throws IOException {
    List<String> words =
        new ArrayList<>(
            List.of(
                "sh",
                "target/spca/bin/spca",
                command,
                "--bootstrap-servers=" + kafka.bootstrapServers()));
    words.addAll(List.of(flags));
    ProcessBuilder builder =
        new ProcessBuilder(words)
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve(command + ".log").toFile());
    builder.environment().put("SPCA_JAVA_OPTS", "-Djava.io.tmpdir=" + folder);
    Process process = builder.start();
    processes.add(process);
    return process;
  }

  private String output(String command) throws IOException {
    return Files.readString(folder.resolve(command + ".log"));
  }
}
