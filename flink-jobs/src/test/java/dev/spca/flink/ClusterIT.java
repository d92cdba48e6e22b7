package dev.spca.flink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.core.OnlineSparsePca;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.flink.internal.options.FitFlags;
import dev.spca.formats.RoundRecord;
import dev.spca.kafka.KafkaSettings;
import dev.spca.testkit.internal.broker.LocalBroker;
import dev.spca.testkit.internal.problems.Decaying;
import dev.spca.testkit.internal.problems.Planted;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** The packaged jar on a real session cluster. */
class ClusterIT {
  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path folder;

  @Test
  void bothJobsSurviveTheDeathOfATaskManager() throws Exception {
    try (SessionCluster cluster = new SessionCluster(folder)) {
      cluster.addTaskManager("first");
      cluster.addTaskManager("second");
      try (LocalBroker broker = LocalBroker.start(0, folder.resolve("broker"))) {
        cluster.awaitTaskManagers(2);
        streamThroughAFailure(cluster, broker.settings());
        cluster.awaitTaskManagers(2);
        fitThroughAFailure(cluster, broker.settings());
      }
    }
  }

  private void streamThroughAFailure(SessionCluster cluster, KafkaSettings kafka) throws Exception {
    Map<String, Matrix> rows =
        Map.of(
            "a",
            new Planted(40, 1).next(2000),
            "b",
            new Planted(40, 2).next(2000),
            "c",
            new Planted(40, 3).next(2000));
    String job =
        cluster.submit(
            "stream",
            "--bootstrap-servers",
            kafka.bootstrapServers(),
            "--parallelism",
            "2",
            "--emit-idle",
            "0",
            "--state-backend",
            "rocksdb");
    rows.forEach((key, own) -> Data.send(kafka, key, Data.slice(own, 0, 600)));
    rows.keySet().forEach(key -> Data.awaitEstimates(kafka, key, 512));
    rows.forEach((key, own) -> Data.send(kafka, key, Data.slice(own, 600, 1200)));

    cluster.killHostOf(job, "Learn");
    cluster.addTaskManager("third");
    rows.forEach((key, own) -> Data.send(kafka, key, Data.slice(own, 1200, 2000)));

    rows.forEach(
        (key, own) ->
            Data.assertUndisturbed(
                Data.awaitEstimates(kafka, key, 2000), own, OnlineSparsePca.builder()));
    assertThat(cluster.checkpoints(job, "restored")).isPositive();
    cluster.cancel(job);
  }

  private void fitThroughAFailure(SessionCluster cluster, KafkaSettings kafka) throws Exception {
    Matrix rows = Decaying.rows(240, 10, 1.3, 1);
    String file = Data.csv(folder.resolve("rows.csv"), rows);
    // Decentralised, so that both feedback edges are used; and long enough to be interrupted.
    String[] arguments = {
      "--input",
      file,
      "--sites",
      "4",
      "--algorithm",
      "thanos",
      "--graph",
      "ring",
      "--standardize",
      "--tolerance",
      "1e-14",
      "--max-rounds",
      "2500",
      "--parallelism",
      "2",
      "--name",
      "batch",
      "--bootstrap-servers",
      kafka.bootstrapServers(),
      "--checkpoint-interval",
      "0.3"
    };
    String job =
        cluster.submit(
            Stream.concat(Stream.of("fit"), Stream.of(arguments)).toArray(String[]::new));
    await()
        .atMost(Data.PATIENCE)
        .until(() -> !Data.committed(kafka, kafka.topics().metrics(), RoundRecord.class).isEmpty());

    cluster.killHostOf(job, "Sites");
    cluster.awaitState(job, "FINISHED");

    FitFlags flags = CommandLine.populateCommand(new FitFlags(), arguments);
    List<Shard> shards =
        IntStream.range(0, 4)
            .mapToObj(
                site -> Shard.of(file, rows.selectRows(Vectors.where(240, i -> i % 4 == site))))
            .toList();
    SparseModel expected = ((FitResult.Pca) flags.job().protocol().fit().run(shards)).model();
    assertThat(Data.awaitEstimates(kafka, "batch", 240))
        .singleElement()
        .extracting(estimate -> Data.fingerprint(estimate.model()))
        .isEqualTo(Data.fingerprint(expected));
    assertThat(Data.committed(kafka, kafka.topics().metrics(), RoundRecord.class))
        .extracting(RoundRecord::round)
        .doesNotHaveDuplicates()
        .hasSize((int) expected.solver().rounds());
    assertThat(cluster.checkpoints(job, "restored")).isPositive();
  }
}
