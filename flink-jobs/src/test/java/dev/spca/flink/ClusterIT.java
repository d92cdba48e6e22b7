package dev.spca.flink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.spca.batch.BatchSparsePca;
import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.core.OnlineSparsePca;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.flink.internal.options.FitFlags;
import dev.spca.formats.RoundRecord;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.TopicAdmin;
import dev.spca.testkit.internal.broker.SharedBroker;
import dev.spca.testkit.internal.cluster.SessionCluster;
import dev.spca.testkit.internal.problems.Decaying;
import java.io.File;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/**
 * The packaged jars on a real session cluster. The benchmarks' ChaosIT does the same for a stream.
 */
class ClusterIT {
  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  static Path folder;

  private static SessionCluster cluster;

  /** The user's job also fits on one TaskManager, so the tests may run in either order. */
  @BeforeAll
  static void start() throws Exception {
    List<Path> jars =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .map(Path::of)
            .toList();
    cluster = new SessionCluster(folder, Path.of("target"), jars);
    cluster.addTaskManager();
    cluster.addTaskManager();
    cluster.awaitTaskManagers(2);
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @Test
  void aUsersShadedJobGivesTheLibrarysModels() throws Exception {
    Path jar =
        Files.copy(Path.of("../flink-api/target/spca-flink.jar"), folder.resolve("user.jar"));
    String entry = UserJob.class.getName().replace('.', '/') + ".class";
    try (FileSystem inside = FileSystems.newFileSystem(jar)) {
      Files.copy(Path.of("target/test-classes", entry), inside.getPath(entry));
    }

    String job = cluster.submit(List.of("--class", UserJob.class.getName()), jar, List.of());
    cluster.awaitEnd(job, "FINISHED");

    double[][] rows =
        LongStream.range(0, UserJob.ROWS).mapToObj(UserJob::row).toArray(double[][]::new);
    OnlineSparsePca learner = OnlineSparsePca.builder().build();
    learner.update(rows);
    assertThat(
            Files.readString(folder.resolve("taskmanager-1.log"))
                + Files.readString(folder.resolve("taskmanager-2.log")))
        .contains(UserJob.line("online", learner.model()))
        .contains(UserJob.line("batch", BatchSparsePca.builder().build().fit(rows)));
  }

  @Test
  void aFitSurvivesTheDeathOfATaskManager() throws Exception {
    KafkaSettings kafka = SharedBroker.withNewTopics(TopicAdmin.DEFAULT_PARTITIONS);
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
      "--topic-prefix",
      kafka.topics().prefix(),
      "--checkpoint-interval",
      "0.3"
    };
    String job =
        cluster.submit(List.of(), Stream.concat(Stream.of("fit"), Stream.of(arguments)).toList());
    await()
        .atMost(Data.PATIENCE)
        .until(() -> !Data.committed(kafka, kafka.topics().metrics(), RoundRecord.class).isEmpty());

    cluster.hostOf(job, "Sites").destroyForcibly().waitFor();
    cluster.awaitEnd(job, "FINISHED");

    FitFlags flags = CommandLine.populateCommand(new FitFlags(), arguments);
    List<Shard> shards =
        IntStream.range(0, 4)
            .mapToObj(
                site -> Shard.of(file, rows.selectRows(Vectors.where(240, i -> i % 4 == site))))
            .toList();
    SparseModel expected = ((FitResult.Pca) flags.job().fit().run(shards)).model();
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
