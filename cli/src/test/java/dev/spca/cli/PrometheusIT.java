package dev.spca.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.spca.cli.internal.Invocation;
import dev.spca.cli.monitoring.Server;
import dev.spca.commandline.internal.files.Channel;
import dev.spca.flink.Data;
import dev.spca.formats.Records;
import dev.spca.formats.ScoreRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real Prometheus that scrapes a real node_exporter. */
class PrometheusIT {
  private static final String QUERY =
      "{job=\"node\",__name__=~\"node_(cpu_seconds_total|intr_total|load1)\"}";

  @TempDir Path folder;

  @Test
  void aStreamFollowsThePresentAndAKillLosesAndRepeatsNoStep() throws Exception {
    try (Server node =
            new Server(
                folder,
                "prometheus-node-exporter",
                "--collector.disable-defaults",
                "--collector.cpu",
                "--collector.stat",
                "--collector.loadavg");
        Server prometheus = scraping(node.address())) {
      List<String> source =
          List.of(
              "--prometheus",
              "http://" + prometheus.address(),
              "--query",
              QUERY,
              "--every",
              "200ms",
              "--lateness",
              "1s",
              "--since",
              Instant.now().toString());
      String[] stream =
          words(
              "stream",
              source,
              "--key=instance",
              "--scores=all",
              "--state-dir=state",
              "--output=out");

      for (int start = 0; start < 2; start++) {
        int before = scores().size();
        try (Launched job = Launched.in(folder, stream)) {
          await()
              .atMost(Data.PATIENCE)
              .untilAsserted(
                  () -> assertThat(scores()).as(job.stderr()).hasSizeGreaterThan(before + 25));
          if (start == 1) {
            job.askToStop();
            job.assertExits(0);
          }
        }
      }

      List<Long> followed = scores().stream().map(score -> score.time().orElseThrow()).toList();
      String until = "--until=" + Instant.ofEpochMilli(followed.get(followed.size() - 1));
      List<String> history =
          Invocation.of(
                  (Object[])
                      words(
                          "score",
                          source,
                          "--key=instance",
                          until,
                          "--json",
                          "--model=" + folder.resolve("out")))
              .output()
              .lines()
              .toList();
      assertThat(
              history.stream()
                  .map(line -> Records.parse(line.getBytes(UTF_8)))
                  .filter(ScoreRecord.class::isInstance)
                  .map(score -> ((ScoreRecord) score).time().orElseThrow()))
          .containsExactlyElementsOf(followed);
      assertThat(Invocation.of((Object[]) words("inspect", source)).output())
          .contains("node_cpu_seconds_total.0.idle", "--key instance")
          .doesNotContain("--counters");
      assertThat(
              Invocation.of((Object[]) words("fit", source, until, "--standardize", "--json"))
                  .output())
          .containsPattern("node_cpu_seconds_total\\.0\\.[\\d.:]+\\.idle");
    }
  }

  private Server scraping(String target) throws IOException {
    Path config =
        Files.writeString(
            folder.resolve("prometheus.yml"),
            "global: {scrape_interval: 200ms}\nscrape_configs: [{job_name: node, static_configs: [{targets: ['%s']}]}]"
                .formatted(target));
    return new Server(
        folder,
        "prometheus",
        "--config.file=" + config,
        "--storage.tsdb.path=" + folder.resolve("tsdb"));
  }

  private static String[] words(String command, List<String> source, String... more) {
    return Stream.of(List.of(command), source, List.of(more))
        .flatMap(List::stream)
        .toArray(String[]::new);
  }

  private List<ScoreRecord> scores() throws IOException {
    Path file = Channel.SCORES.file(folder.resolve("out"));
    String written = Files.exists(file) ? Files.readString(file) : "";
    return written
        .substring(0, written.lastIndexOf('\n') + 1)
        .lines()
        .map(line -> (ScoreRecord) Records.parse(line.getBytes(UTF_8)))
        .toList();
  }
}
