package dev.spca.flink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.internal.data.BlockStore;
import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.commandline.internal.files.Channel;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.core.OnlineAlgorithm;
import dev.spca.core.OnlineSparsePca;
import dev.spca.core.Score;
import dev.spca.core.Scorer;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.flink.internal.allreduce.AllReduce;
import dev.spca.flink.internal.allreduce.HostedProtocol;
import dev.spca.flink.internal.fit.FitJob;
import dev.spca.flink.internal.fit.FitProtocol;
import dev.spca.flink.internal.options.FitFlags;
import dev.spca.flink.internal.options.StreamFlags;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.sink.Destination;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.Records;
import dev.spca.formats.RoundRecord;
import dev.spca.formats.ScoreRecord;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.TopicAdmin;
import dev.spca.testkit.internal.broker.SharedBroker;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.Uuid;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

/**
 * What a release stored opens in every later one. The fixtures of a released version are never to
 * be changed; a new format version gets a folder of its own, written by running this test with
 * {@code -Dspca.fixtures=VERSION}.
 */
@ParameterizedClass(name = "format {0}")
@ValueSource(ints = {1, 2, 3})
class StoredFormatsTest {
  private static final int STOPPED_AT = 330;
  private static final int ROWS = 900;
  private static final String TOPIC_ID = "topic-id.txt";

  @TempDir Path folder;

  /** From java.util.Random, whose sequence is fixed for good. */
  private final Matrix rows = rows();

  @Parameter int version;

  private Path fixtures() {
    return Path.of("src/test/resources/format-" + version).toAbsolutePath();
  }

  private boolean isWriting() {
    return version == Integer.getInteger("spca.fixtures", 0);
  }

  private static Matrix rows() {
    Random random = new Random(1);
    Matrix causes = Matrix.of(ROWS, 2, (i, j) -> random.nextGaussian());
    return Matrix.of(
        ROWS,
        9,
        (i, j) -> 10 + random.nextGaussian() + (j < 6 ? (3 - j / 3) * causes.get(i, j / 3) : 0));
  }

  /** Every version's savepoint names the same topic, so the next version needs it gone. */
  @AfterParameterizedClassInvocation(injectArguments = false)
  static void deleteTopics() throws Exception {
    List<String> topics =
        Stream.of(OnlineAlgorithm.values())
            .map(algorithm -> kafka(algorithm).topics().samples())
            .toList();
    try (Admin admin = Admin.create(kafka(OnlineAlgorithm.ONLINE_P).clientProperties())) {
      admin
          .deleteTopics(topics.stream().filter(admin.listTopics().names().get()::contains).toList())
          .all()
          .get();
      await()
          .atMost(Data.PATIENCE)
          .until(() -> Collections.disjoint(admin.listTopics().names().get(), topics));
    }
  }

  private static KafkaSettings kafka(OnlineAlgorithm algorithm) {
    return SharedBroker.withPrefix(algorithm.toString());
  }

  /**
   * It reads a topic but writes to a folder, since stored transactions belong to their own broker.
   */
  private Flinks.Running stream(OnlineAlgorithm algorithm, Configuration settings, Path output)
      throws IOException {
    return Jobs.run(
        new StreamFlags(),
        settings,
        asked -> new Destination(output, null, 1),
        "--bootstrap-servers=" + kafka(algorithm).bootstrapServers(),
        "--topic-prefix=" + algorithm,
        "--partitions=1",
        "--algorithm=" + algorithm,
        "--standardize",
        "--half-life=400",
        "--emit-every=300",
        "--emit-idle=0",
        "--scores=all");
  }

  /**
   * From version 2 a savepoint knows its topic by id, and would take this broker's for one that was
   * made anew. So the job gets a copy with that id, and nothing else, changed.
   */
  private Path forTopic(Path fixture, Uuid topicId) throws IOException {
    if (version == 1) {
      return fixture;
    }
    String stored = bytesOf(Uuid.fromString(Files.readString(fixture.resolve(TOPIC_ID)).strip()));
    String metadata = Files.readString(fixture.resolve("_metadata"), StandardCharsets.ISO_8859_1);
    assertThat(metadata).contains(stored);
    Path copy = Files.createDirectory(folder.resolve("savepoint"));
    Files.writeString(
        copy.resolve("_metadata"),
        metadata.replace(stored, bytesOf(topicId)),
        StandardCharsets.ISO_8859_1);
    return copy;
  }

  private static String bytesOf(Uuid id) {
    return new String(Base64.getUrlDecoder().decode(id.toString()), StandardCharsets.ISO_8859_1);
  }

  private static void awaitScores(Flinks.Running job, Path output, int count) {
    Path scores = Channel.SCORES.file(output);
    await()
        .failFast(
            () -> {
              if (job.result().isDone()) {
                job.finish();
              }
            })
        .atMost(Data.PATIENCE)
        .until(
            () ->
                Files.exists(scores)
                    && Files.readString(scores).contains("\"row\":" + count + ","));
  }

  @ParameterizedTest
  @EnumSource(OnlineAlgorithm.class)
  void aSavepointCarriesOnAsAnUninterruptedRunDoes(OnlineAlgorithm algorithm) throws Exception {
    KafkaSettings kafka = kafka(algorithm);
    Path fixture = fixtures().resolve(algorithm.toString());
    Uuid topicId;
    try (TopicAdmin admin = TopicAdmin.connect(kafka)) {
      admin.createMissing(List.of(kafka.topics().samples()), 1);
      topicId = admin.describe(kafka.topics().samples()).orElseThrow().topicId();
    }
    Data.send(kafka, "pump", Data.slice(rows, 0, STOPPED_AT));
    if (isWriting()) {
      write(algorithm, fixture);
      Files.writeString(fixture.resolve(TOPIC_ID), topicId + "\n");
    }
    Data.send(kafka, "pump", Data.slice(rows, STOPPED_AT, ROWS));
    // The fixture keeps only the lengths of the larger files, which are all that a restore needs.
    for (String line : Files.readAllLines(fixture.resolve("lengths.txt"))) {
      String[] words = line.split(" ", 2);
      Files.writeString(folder.resolve(words[0]), "\n".repeat(Integer.parseInt(words[1])));
    }
    Files.copy(
        Channel.ESTIMATES.file(fixture),
        Channel.ESTIMATES.file(folder),
        StandardCopyOption.REPLACE_EXISTING);

    try (Flinks.Running job =
        stream(
            algorithm,
            new Configuration()
                .set(
                    StateRecoveryOptions.SAVEPOINT_PATH, Locations.url(forTopic(fixture, topicId))),
            folder)) {
      awaitScores(job, folder, ROWS);
      job.stopWithSavepoint(folder);
    }

    OnlineSparsePca uninterrupted =
        OnlineSparsePca.builder()
            .algorithm(algorithm)
            .standardize(true)
            .halfLife(400)
            .solveEvery(300)
            .build();
    List<Score> expected =
        Stream.of(rows.toRows()).map(uninterrupted::scoreAndUpdate).skip(STOPPED_AT).toList();
    List<EstimateRecord> estimates = Data.written(folder, Channel.ESTIMATES, EstimateRecord.class);
    List<Score> scores =
        Files.readAllLines(Channel.SCORES.file(folder)).stream()
            .filter(line -> !line.isEmpty())
            .map(line -> ((ScoreRecord) Records.parse(line.getBytes(UTF_8))).score())
            .toList();
    assertThat(estimates)
        .extracting(EstimateRecord::sequence)
        .containsExactly(1L, 2L, 3L, 4L, 5L, 6L, 7L);
    assertNearly(estimates.get(6).model().components(), uninterrupted.model().components());
    // Until the next model, rows are scored by the one that the release had fitted and stored.
    Scorer stored = estimates.get(4).model().scorer();
    int next = 600 - STOPPED_AT;
    assertNearly(
        scores.stream().map(Score::statistics).toList(),
        IntStream.range(0, expected.size())
            .mapToObj(i -> i < next ? stored.score(rows.row(STOPPED_AT + i)) : expected.get(i))
            .map(Score::statistics)
            .toList());
    assertThat(scores)
        .extracting(Score::alarm)
        .isEqualTo(expected.stream().map(Score::alarm).toList());
  }

  /** Another processor's BLAS rounds differently. */
  private static <T> void assertNearly(T actual, T expected) {
    assertThat(actual)
        .usingRecursiveComparison()
        .withEqualsForType((a, b) -> Math.abs(a - b) < 1e-6, Double.class)
        .withEqualsForType(
            (a, b) -> new Matrix(a.length, 1, a).minus(new Matrix(b.length, 1, b)).norm() < 1e-6,
            double[].class)
        .isEqualTo(expected);
  }

  private void write(OnlineAlgorithm algorithm, Path fixture) throws Exception {
    Path output = folder.resolve("first");
    Files.createDirectories(fixture);
    try (Flinks.Running job = stream(algorithm, new Configuration(), output)) {
      awaitScores(job, output, STOPPED_AT);
      Files.copy(
          Path.of(URI.create(job.stopWithSavepoint(output))).resolve("_metadata"),
          fixture.resolve("_metadata"));
    }
    Files.copy(Channel.ESTIMATES.file(output), Channel.ESTIMATES.file(fixture));
    Files.write(
        fixture.resolve("lengths.txt"),
        Stream.of(Channel.values())
            .map(channel -> channel.file(output))
            .map(file -> file.getFileName() + " " + file.toFile().length())
            .toList());
  }

  @ParameterizedTest
  @EnumSource(names = {"FAPS", "DSSAL1", "THANOS"})
  void aFitsSavepointEndsAsAnUninterruptedFitDoes(BatchAlgorithm algorithm) throws Exception {
    Path fixture = fixtures().resolve(algorithm.toString());
    String file = Data.csv(folder.resolve("rows.csv"), rows);
    FitJob described =
        CommandLine.populateCommand(
                new FitFlags(),
                "--input=" + file,
                "--sites=3",
                "--standardize",
                "--algorithm=" + algorithm)
            .job();
    FitProtocol protocol = ((FitJob.OnFiles) described).protocol();
    if (isWriting()) {
      try (Flinks.Running job = fit(new Paced(protocol, 30), new Configuration())) {
        await().atMost(Data.PATIENCE).until(() -> Paced.ROUNDS.get() >= 3);
        Files.copy(
            Path.of(URI.create(job.stopWithSavepoint(folder))).resolve("_metadata"),
            Files.createDirectories(fixture).resolve("_metadata"));
      }
    }
    Paced.RESULT.set(null);
    Paced.ROUNDS.set(0);

    fit(
            new Paced(protocol, 0),
            new Configuration().set(StateRecoveryOptions.SAVEPOINT_PATH, Locations.url(fixture)))
        .finish();

    List<Shard> shards =
        IntStream.range(0, 3)
            .mapToObj(
                site -> Shard.of(file, rows.selectRows(Vectors.where(ROWS, i -> i % 3 == site))))
            .toList();
    SparseModel expected = ((FitResult.Pca) protocol.fit().run(shards)).model();
    assertNearly(
        ((FitResult.Pca) Paced.RESULT.getAndSet(null)).model().components(), expected.components());
    assertThat(Paced.ROUNDS.getAndSet(0)).isBetween(1L, expected.solver().rounds() - 3);
  }

  private static Flinks.Running fit(Paced protocol, Configuration settings) {
    StreamExecutionEnvironment env = Flinks.environment(settings).enableCheckpointing(1000);
    AllReduce.define(env, protocol, Identity.of("fit"));
    return Flinks.submit(env);
  }

  /** A fit that can be slowed, so that a savepoint falls inside it, and that shows its result. */
  private record Paced(FitProtocol fit, long millis) implements HostedProtocol<FitResult> {
    static final AtomicLong ROUNDS = new AtomicLong();
    static final AtomicReference<FitResult> RESULT = new AtomicReference<>();

    @Override
    public int sites() {
      return fit.sites();
    }

    @Override
    public int[][] neighbours() {
      return fit.neighbours();
    }

    @Override
    public Loaded load(int[] indices, BlockStore store) throws IOException {
      return fit.load(indices, store);
    }

    @Override
    public Centre<FitResult> centre() {
      return fit.centre();
    }

    @Override
    public RoundRecord describe(Round round, long bytesSent) {
      ROUNDS.incrementAndGet();
      LockSupport.parkNanos(Duration.ofMillis(5 * millis).toNanos());
      return fit.describe(round, bytesSent);
    }

    @Override
    public List<OutputRecord> finish(FitResult result) {
      RESULT.set(result);
      return List.of();
    }
  }
}
