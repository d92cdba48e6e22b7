package dev.spca.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.spca.cli.internal.Invocation;
import dev.spca.commandline.internal.files.Channel;
import dev.spca.core.OnlineSparsePca;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.flink.Data;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.TopicAdmin;
import dev.spca.testkit.internal.broker.SharedBroker;
import dev.spca.testkit.internal.problems.Planted;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The service as operators meet it: killed, stopped and started twice. The benchmarks' ChaosIT also
 * takes its broker away.
 */
class RecoveryIT {
  @TempDir Path folder;

  private final Map<String, Matrix> rows =
      Map.of("pump-1", new Planted(40, 1).next(5000), "pump-2", new Planted(40, 2).next(5000));

  private Launched stream(KafkaSettings kafka, String... more) throws IOException {
    Stream<String> common =
        Stream.of(
            "stream",
            "--bootstrap-servers",
            kafka.bootstrapServers(),
            "--topic-prefix",
            kafka.topics().prefix(),
            "--state-dir",
            "state of é",
            "--emit-idle",
            "0",
            "--emit-every",
            "500");
    return Launched.in(folder, Stream.concat(common, Stream.of(more)).toArray(String[]::new));
  }

  private void send(KafkaSettings kafka, int from, int to) {
    rows.forEach((key, own) -> Data.send(kafka, key, Data.slice(own, from, to)));
  }

  private void awaitRows(KafkaSettings kafka, int count) {
    rows.keySet().forEach(key -> Data.awaitEstimates(kafka, key, count));
  }

  @Test
  void nothingIsLostOrRepeatedWhateverHappens() throws Exception {
    KafkaSettings kafka = SharedBroker.withNewTopics(TopicAdmin.DEFAULT_PARTITIONS);
    try (Launched killed = stream(kafka)) {
      send(kafka, 0, 700);
      awaitRows(kafka, 500);
      try (Launched second = stream(kafka)) {
        second.assertExits(2);
        assertThat(second.stderr()).contains("in use by another spca");
      }
      send(kafka, 700, 1700);
      assertThat(killed.stdout()).isEmpty();
    }
    try (Launched other = stream(kafka, "--state-backend", "rocksdb")) {
      other.assertExits(2);
      assertThat(other.stderr()).contains("needs --state-backend heap").doesNotContain("damaged");
    }
    try (Launched stopped = stream(kafka, "--parallelism", "2", "--state-backend", "heap")) {
      send(kafka, 1700, 3700);
      awaitRows(kafka, 3500);
      stopped.askToStop();
      stopped.assertExits(0);
      assertThat(stopped.stderr()).contains("Resuming from checkpoint", "Saved the state");
      assertThat(stopped.stdout()).contains("pump-1: 3,500 rows");
    }
    try (Launched other = stream(kafka, "--algorithm", "online-t")) {
      other.assertExits(2);
      assertThat(other.stderr()).contains("--algorithm online-p, and now it is online-t");
    }
    try (Launched last = stream(kafka, "--state-backend", "rocksdb")) {
      send(kafka, 3700, 5000);
      rows.forEach(
          (key, own) ->
              Data.assertUndisturbed(
                  Data.awaitEstimates(kafka, key, 5000),
                  own,
                  OnlineSparsePca.builder().solveEvery(500)));
      assertThat(last.stderr()).contains("Resuming from checkpoint");
    }
  }

  @Test
  void aKilledRunOnAFileResumesButNotFromDamagedState() throws Exception {
    Matrix many = new Planted(40, 1).next(20_000);
    String[] command = {
      "stream",
      "--input",
      Data.csv(folder.resolve("rows.csv"), many),
      "--state-dir",
      "state",
      "--output",
      "out",
      "--emit-every",
      "40",
      "--emit-idle",
      "0",
      "--checkpoint-interval",
      "0.1"
    };
    Path estimates = Channel.ESTIMATES.file(folder.resolve("out"));
    try (Launched killed = Launched.in(folder, command)) {
      await()
          .atMost(Data.PATIENCE)
          .pollInterval(Duration.ofMillis(10))
          .until(
              () ->
                  Files.exists(estimates)
                      && Files.size(estimates) > 0
                      && largestStateFile()
                          .map(file -> file.toFile().length() > 20_000)
                          .orElse(false));
      assertThat(killed.stdout()).isEmpty();
    }

    Path damaged = largestStateFile().orElseThrow();
    byte[] whole = Files.readAllBytes(damaged);
    byte[] flipped = whole.clone();
    flipped[whole.length / 2] ^= 1;
    Files.write(damaged, flipped);
    try (Launched refused = Launched.in(folder, command)) {
      refused.assertExits(2);
      assertThat(refused.stderr()).contains("the state in state is damaged");
    }

    Files.write(damaged, whole);
    String[] wider =
        Stream.concat(Stream.of(command), Stream.of("--parallelism=2")).toArray(String[]::new);
    try (Launched resumed = Launched.in(folder, wider)) {
      resumed.assertExits(0);
      assertThat(resumed.stderr()).contains("Resuming from checkpoint");
    }
    Data.assertUndisturbed(
        Data.written(folder.resolve("out"), Channel.ESTIMATES, EstimateRecord.class),
        many,
        OnlineSparsePca.builder().solveEvery(40));
  }

  /** The largest file of the newest complete checkpoint. */
  private Optional<Path> largestStateFile() {
    try (Stream<Path> files = Files.walk(folder.resolve("state/checkpoints"))) {
      return files
          .filter(file -> Files.exists(file.resolveSibling("_metadata")))
          .max(
              Comparator.<Path>comparingLong(
                      file ->
                          Long.parseLong(
                              file.getParent().getFileName().toString().substring("chk-".length())))
                  .thenComparingLong(file -> file.toFile().length()));
    } catch (IOException | UncheckedIOException movedOn) {
      return Optional.empty();
    }
  }

  @Test
  void aSilentPipeDoesNotKeepItFromPublishingOrStopping() throws Exception {
    try (Launched piped =
        Launched.in(
            folder, "stream", "--input", "-", "--output", "out", "--emit-idle", "0.2", "--json")) {
      piped
          .stdin()
          .write(
              Files.readAllBytes(
                  Path.of(Data.csv(folder.resolve("rows.csv"), new Planted(40, 1).next(300)))));
      piped.stdin().flush();
      Path estimates = Channel.ESTIMATES.file(folder.resolve("out"));
      await()
          .atMost(Data.PATIENCE)
          .until(
              () ->
                  Files.exists(estimates) && Files.readString(estimates).contains("\"rows\":300"));

      piped.askToStop();

      piped.assertExits(1);
      assertThat(piped.stdout()).hasLineCount(1).contains("\"rows\":300");
    }
  }

  @Test
  void aCommandAppliesOnceThroughKillsAndRescaling() throws Exception {
    KafkaSettings kafka = SharedBroker.withNewTopics(TopicAdmin.DEFAULT_PARTITIONS);
    ask(kafka, "control", "pause", "--key", "pump-1", "--timeout", 1).assertMistake("no job");
    try (Launched killed = stream(kafka)) {
      send(kafka, 0, 500);
      awaitRows(kafka, 500);
      ask(kafka, "control", "reset", "--key", "pump-*").assertMistake("2 keys match", "--yes");
      ask(kafka, "control", "pause", "--key", "fan").assertMistake("no key that matches");
      assertThat(ask(kafka, "control", "pause", "--key", "pump-1").output())
          .contains("Paused 1 key");
      assertThat(ask(kafka, "control", "reset", "--key", "*-2").output()).contains("Reset 1 key");
      assertThat(killed.stdout()).isEmpty();
    }
    try (Launched rescaled = stream(kafka, "--parallelism", "2")) {
      send(kafka, 500, 1500);
      Data.awaitEstimates(kafka, "pump-2", 1000);

      assertThat(ask(kafka, "status").output())
          .containsPattern("paused +pump-1 .*after row 500")
          .containsPattern("pump-2 +1,000");
      assertThat(rescaled.stderr()).contains("Resuming from checkpoint");
    }
    assertThat(Data.committed(kafka, kafka.topics().metrics(), NoticeRecord.class))
        .map(NoticeRecord::kind)
        .containsOnlyOnce(NoticeRecord.PAUSED, NoticeRecord.RESET);
  }

  private static Invocation ask(KafkaSettings kafka, Object... words) {
    Stream<String> where =
        Stream.of(
            "--bootstrap-servers",
            kafka.bootstrapServers(),
            "--topic-prefix",
            kafka.topics().prefix());
    return Invocation.of(Stream.concat(Stream.of(words), where).toArray());
  }

  @Test
  void aRunWhoseEstimateIsTooLargeToPublishFails() throws Exception {
    KafkaSettings kafka = SharedBroker.withNewPrefix();
    try (Admin admin = Admin.create(kafka.clientProperties())) {
      NewTopic small =
          new NewTopic(kafka.topics().estimates(), 1, (short) 1)
              .configs(Map.of("max.message.bytes", "4000"));
      admin.createTopics(List.of(small)).all().get();
    }
    String rows = Data.csv(folder.resolve("wide.csv"), new Planted(300, 1).next(32));

    try (Launched stream =
        Launched.in(
            folder,
            "stream",
            "--input",
            rows,
            "--bootstrap-servers",
            kafka.bootstrapServers(),
            "--topic-prefix",
            kafka.topics().prefix(),
            "--state-dir=state")) {
      stream.assertExits(1);
      assertThat(stream.stderr()).contains("max.message.bytes", "some records were not published");
    }
  }
}
