package dev.spca.cli.monitoring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A real Prometheus on loopback that scrapes one target and evaluates the shipped rules. */
final class Prometheus implements AutoCloseable {
  private static final Pattern LISTENING =
      Pattern.compile("Listening on.*address=(127\\.0\\.0\\.1:[1-9]\\d*)");

  private final HttpClient http = HttpClient.newHttpClient();
  private final Process process;
  private final Path log;

  /** Skips the test where Prometheus is not installed, except under CI. */
  static void assumeInstalled() {
    boolean installed =
        Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
            .anyMatch(folder -> Files.isExecutable(Path.of(folder, "prometheus")));
    assumeTrue(installed || System.getenv("CI") != null, "prometheus is not installed");
  }

  Prometheus(Path folder, String target) throws IOException {
    Path config =
        Files.writeString(
            folder.resolve("prometheus.yml"),
            """
            global: {scrape_interval: 1s, evaluation_interval: 1s}
            rule_files: ['%s']
            scrape_configs: [{job_name: spca, static_configs: [{targets: ['%s']}]}]
            """
                .formatted(Path.of("../monitoring/prometheus/rules.yml").toRealPath(), target));
    log = folder.resolve("prometheus.log");
    process =
        new ProcessBuilder(
                "prometheus",
                "--config.file=" + config,
                "--storage.tsdb.path=" + folder.resolve("tsdb"),
                "--web.listen-address=127.0.0.1:0")
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
  }

  /** The series that a query gives now. */
  JsonNode query(String expression) throws IOException, InterruptedException {
    return get("query?query=" + URLEncoder.encode(expression, UTF_8)).get("result");
  }

  /** The {@code data} of an answer of the HTTP API. */
  JsonNode get(String path) throws IOException, InterruptedException {
    String said = Files.readString(log);
    Matcher listening = LISTENING.matcher(said);
    assertThat(listening.find()).as(said).isTrue();
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://" + listening.group(1) + "/api/v1/" + path))
            .build();
    HttpResponse<String> response = http.send(request, HttpResponse.BodyHandlers.ofString());
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return new JsonMapper().readTree(response.body()).get("data");
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
