package dev.spca.flink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.core.OnlineSparsePca;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.TopicAdmin;
import dev.spca.testkit.internal.broker.SharedBroker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.state.rocksdb.RocksDBOptions;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * What a key has pending at a savepoint is still there after it: its timer, and its cached state.
 */
class RestoredKeysTest {
  private static final Path FIXTURE = Resumed.FIXTURES.resolve("timers");
  private static final List<double[]> ROWS = Resumed.rows(200, 6, 2);

  /** No model is due at this row, so only the idle timer can publish it. */
  private static final int WAITING = 37;

  private static JobMainCluster cluster;

  @TempDir Path folder;

  @BeforeAll
  static void start() throws Exception {

    // The caches share the heap among the slots, so with this many each holds some 100 KB.
    cluster =
        new JobMainCluster(
            new Configuration().set(RocksDBOptions.USE_MANAGED_MEMORY, false),
            (int) (Runtime.getRuntime().maxMemory() / 700_000));
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  /**
   * In the fixture the key "silent" waits to expire, and the key "waiting" to be published. Both
   * timers are long past; the expiry then counts from the restore. It has no Kafka sink, since
   * stored transactions belong to their own broker.
   */
  @Test
  void theReleasedTimersFire() throws Exception {
    KafkaSettings kafka = topics("timers");
    Data.send(kafka, "silent", lines(ROWS.subList(0, WAITING)));
    Data.send(kafka, "waiting", lines(ROWS.subList(0, WAITING)));
    Data.send(kafka, "marker", List.of("{"));
    Configuration restore = JobMainCluster.from(FIXTURE.resolve("savepoint"));

    Path output = Resumed.copy(FIXTURE.resolve("output"), folder.resolve("expiring"));
    JobID job = stream(kafka, restore, output, "--emit-idle=15", "--expire-after=1");
    cluster.runUntil(job, () -> expired(output).size() == 2);
    cluster.stop(job, folder);

    assertThat(expired(output)).containsExactlyInAnyOrder("silent", "waiting");
    assertPublishedOnce(output, "silent");
    assertPublishedOnce(output, "waiting");

    // Without an expiry, only the idle timer is left to publish; then both keys learn on.
    Path kept = Resumed.copy(FIXTURE.resolve("output"), folder.resolve("kept"));
    job = stream(kafka, restore, kept, "--emit-idle=15", "--state-backend=rocksdb");
    cluster.runUntil(job, () -> hasEstimate(kept, "waiting", WAITING));
    Data.send(kafka, "silent", lines(ROWS.subList(WAITING, 200)));
    Data.send(kafka, "waiting", lines(ROWS.subList(WAITING, 200)));
    cluster.runUntil(job, () -> hasEstimate(kept, "waiting", 200));
    cluster.stop(job, folder);

    assertThat(expired(kept)).isEmpty();
    assertLastEstimate(kept, "silent", ROWS);
    assertLastEstimate(kept, "waiting", ROWS);
  }

  @ParameterizedTest
  @CsvSource({"heap, rocksdb", "rocksdb, heap"})
  void aTimerThatWasSetBeforeASavepointFiresOnceAfterIt(String before, String after)
      throws Exception {
    KafkaSettings kafka = topics("timers-on-" + before);
    Path output = folder.resolve("output");
    String idle = "--emit-idle=3";
    String expiry = "--expire-after=4";
    Data.send(kafka, "waiting", lines(ROWS.subList(0, WAITING)));
    Data.send(kafka, "marker", List.of("{"));
    JobID first =
        stream(kafka, new Configuration(), output, idle, expiry, "--state-backend=" + before);
    cluster.runUntil(first, () -> sawMarker(output));
    Configuration restore = JobMainCluster.from(cluster.stop(first, folder));

    JobID second = stream(kafka, restore, output, idle, expiry, "--state-backend=" + after);
    cluster.runUntil(second, () -> !expired(output).isEmpty());
    cluster.stop(second, folder);

    assertThat(expired(output)).containsExactly("waiting");
    assertPublishedOnce(output, "waiting");
  }

  /** A key's waiting rows and its learner take some 10 KB each, so the caches hold a few keys. */
  @Test
  void keysThatWereEvictedFromTheCacheAndThoseStillInItAreRestored() throws Exception {
    KafkaSettings kafka = topics("evicted");
    Path output = folder.resolve("output");
    String[] flags = {"--emit-idle=0", "--state-backend=rocksdb"};
    List<List<double[]>> keys =
        IntStream.range(0, 30).mapToObj(key -> Resumed.rows(200, 48, key)).toList();
    sendInTurns(kafka, keys, 0, 150);
    Data.send(kafka, "marker", List.of("{"));
    JobID first = stream(kafka, new Configuration(), output, flags);
    cluster.runUntil(first, () -> sawMarker(output));
    Configuration restore = JobMainCluster.from(cluster.stop(first, folder));

    sendInTurns(kafka, keys, 150, 200);
    Data.send(kafka, "marker", List.of("{"));
    JobID second = stream(kafka, restore, output, flags);
    cluster.runUntil(second, () -> markers(output) == 2);
    cluster.stop(second, folder);

    for (int key = 0; key < keys.size(); key++) {
      assertLastEstimate(output, "key" + key, keys.get(key));
    }
  }

  private static void sendInTurns(
      KafkaSettings kafka, List<List<double[]>> keys, int from, int to) {
    List<ProducerRecord<byte[], byte[]>> samples = new ArrayList<>();
    for (int row = from; row < to; row += 10) {
      for (int key = 0; key < keys.size(); key++) {
        for (String line : lines(keys.get(key).subList(row, row + 10))) {
          samples.add(Data.sample(kafka, "key" + key, line.getBytes(UTF_8)));
        }
      }
    }
    Data.send(kafka, samples);
  }

  private static KafkaSettings topics(String prefix) {
    KafkaSettings kafka = SharedBroker.withPrefix(prefix);
    try (TopicAdmin admin = TopicAdmin.connect(kafka)) {
      admin.createMissing(kafka.topics().all(), 1);
    }
    return kafka;
  }

  private static JobID stream(
      KafkaSettings kafka, Configuration settings, Path output, String... flags) throws Exception {
    List<String> arguments =
        new ArrayList<>(
            List.of(
                "stream",
                "--bootstrap-servers=" + kafka.bootstrapServers(),
                "--topic-prefix=" + kafka.topics().prefix(),
                "--output=" + output,
                "--standardize",
                "--lambda=0.2",
                "--emit-every=100",
                "--scores=none"));
    arguments.addAll(List.of(flags));
    return cluster.submit(settings, arguments);
  }

  private static List<String> lines(List<double[]> rows) {
    return rows.stream().map(Data::line).toList();
  }

  /** A malformed sample is sent last, so its rejection shows that every row has been taken. */
  private static boolean sawMarker(Path output) throws IOException {
    return markers(output) > 0;
  }

  private static int markers(Path output) throws IOException {
    return Resumed.records(output.resolve("rejected.jsonl"), RejectedRecord.class).size();
  }

  private static List<String> expired(Path output) throws IOException {
    return Resumed.records(output.resolve("metrics.jsonl"), NoticeRecord.class).stream()
        .filter(notice -> notice.kind().equals(NoticeRecord.EXPIRED))
        .map(NoticeRecord::key)
        .toList();
  }

  private static List<EstimateRecord> estimates(Path output, String key) throws IOException {
    return Resumed.records(output.resolve("estimates.jsonl"), EstimateRecord.class).stream()
        .filter(estimate -> estimate.key().equals(key))
        .toList();
  }

  private static boolean hasEstimate(Path output, String key, int rows) throws IOException {
    return estimates(output, key).stream().anyMatch(estimate -> estimate.model().rows() == rows);
  }

  private static void assertPublishedOnce(Path output, String key) throws IOException {
    assertThat(estimates(output, key))
        .extracting(estimate -> estimate.model().rows())
        .containsOnlyOnce((long) WAITING);
    if (!key.equals("silent")) { // whose estimate the release itself published
      assertLastEstimate(output, key, ROWS.subList(0, WAITING));
    }
  }

  private static void assertLastEstimate(Path output, String key, List<double[]> rows)
      throws IOException {
    List<EstimateRecord> estimates = estimates(output, key);
    EstimateRecord last = estimates.get(estimates.size() - 1);

    assertThat(last.sequence()).isEqualTo(estimates.size());
    Resumed.assertLearned(
        last.model(),
        rows,
        OnlineSparsePca.builder().standardize(true).lambda(0.2).solveEvery(100));
  }
}
