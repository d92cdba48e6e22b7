package dev.spca.flink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.batch.internal.fit.SitePolicy;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Components;
import dev.spca.flink.internal.options.FitFlags;
import dev.spca.flink.internal.runtime.UserErrors;
import dev.spca.formats.EstimateRecord;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.ClientProperties;
import dev.spca.kafka.internal.sites.FitTopics;
import dev.spca.testkit.internal.broker.LocalBroker;
import dev.spca.testkit.internal.broker.ReservedPort;
import dev.spca.testkit.internal.broker.SharedBroker;
import dev.spca.testkit.internal.problems.Planted;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Fits whose sites reach the job only through a real broker. */
class RemoteFitTest {
  private static final List<String> NAMES = List.of("north", "south", "west");
  private static final int FEATURES = 36;
  private static final SitePolicy GUARDED = new SitePolicy(20, false);

  /** So that a fit is still under way when a test disturbs it. */
  private static final String[] LONG = {
    "--tolerance=1e-14", "--max-rounds=150", "--checkpoint-interval=0.05"
  };

  private static final AtomicInteger FITS = new AtomicInteger();

  @TempDir Path folder;
  private final String name = "study" + FITS.incrementAndGet();
  private KafkaSettings kafka = SharedBroker.withPrefix("remote");
  private final FitTopics topics = new FitTopics(kafka.topics().prefix(), name);
  private final Matrix rows = new Planted(FEATURES, 1).next(300);
  private final List<AutoCloseable> started = new ArrayList<>();
  private SitePolicy policy = GUARDED;
  private Fit fit;

  @AfterEach
  void stopAll() throws Exception {
    for (AutoCloseable each : started) {
      each.close();
    }
  }

  private Shard shard(int index) {
    return Shard.of("site " + NAMES.get(index), Data.slice(rows, 100 * index, 100 * index + 100));
  }

  private RunningSite site(int index) throws IOException {
    return site(NAMES.get(index), shard(index), NAMES.get(index));
  }

  private RunningSite site(String site, Shard shard, String stateFolder) throws IOException {
    RunningSite running =
        new RunningSite(kafka, name, site, policy, shard, folder.resolve(stateFolder));
    started.add(running);
    return running;
  }

  private List<RunningSite> sites() throws IOException {
    return new ArrayList<>(List.of(site(0), site(1), site(2)));
  }

  private Flinks.Running centre(BatchAlgorithm algorithm, String... more) throws IOException {
    return centre(new Configuration(), algorithm, more);
  }

  private Flinks.Running centre(Configuration settings, BatchAlgorithm algorithm, String... more)
      throws IOException {
    FitFlags flags = new FitFlags();
    Stream<String> always =
        Stream.of(
            "--algorithm=" + algorithm,
            "--components=2",
            "--name=" + name,
            "--remote-sites=north,south,west",
            "--topic-prefix=" + kafka.topics().prefix(),
            "--partitions=1",
            "--bootstrap-servers=" + kafka.bootstrapServers());
    Flinks.Running job =
        Jobs.run(flags, settings, Stream.concat(always, Stream.of(more)).toArray(String[]::new));
    started.add(job);
    fit = flags.job().fit();
    return job;
  }

  private void assertAllHaveTheLocalModel(Flinks.Running job, List<RunningSite> sites)
      throws Exception {
    job.finish();
    String expected =
        Data.fingerprint(((FitResult.Pca) fit.run(List.of(shard(0), shard(1), shard(2)))).model());
    for (RunningSite site : sites) {
      assertThat(Data.fingerprint(site.model())).isEqualTo(expected);
    }
    await()
        .atMost(Data.PATIENCE)
        .untilAsserted(
            () ->
                assertThat(Data.committed(kafka, kafka.topics().estimates(), EstimateRecord.class))
                    .filteredOn(estimate -> estimate.key().equals(name))
                    .extracting(estimate -> Data.fingerprint(estimate.model()))
                    .containsExactly(expected));
  }

  private static void assertRefuses(ThrowingCallable party, String... words) {
    assertThatThrownBy(party)
        .satisfies(
            failure ->
                assertThat(UserErrors.behind(failure))
                    .get()
                    .extracting(Throwable::getMessage)
                    .asString()
                    .contains(words));
  }

  private void createTopics(Map<String, String> config) throws Exception {
    try (Admin admin = Admin.create(kafka.clientProperties())) {
      admin
          .createTopics(
              allTopics().stream()
                  .map(topic -> new NewTopic(topic, 1, (short) 1).configs(config))
                  .toList())
          .all()
          .get();
    }
  }

  private List<String> allTopics() {
    return Stream.concat(
            Stream.of(topics.centre()),
            NAMES.stream().flatMap(site -> Stream.of(topics.replies(site), topics.posts(site))))
        .toList();
  }

  private void write(String topic, List<byte[]> records) {
    Data.send(
        kafka,
        records.stream().map(value -> new ProducerRecord<byte[], byte[]>(topic, value)).toList());
  }

  private List<byte[]> read(String topic) {
    try (KafkaConsumer<byte[], byte[]> consumer =
        new KafkaConsumer<>(
            ClientProperties.consumer(kafka),
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer())) {
      TopicPartition partition = new TopicPartition(topic, 0);
      consumer.assign(List.of(partition));
      long end = consumer.endOffsets(List.of(partition)).get(partition);
      List<byte[]> records = new ArrayList<>();
      while (consumer.position(partition) < end) {
        consumer.poll(Duration.ofMillis(100)).forEach(record -> records.add(record.value()));
      }
      return records;
    }
  }

  @ParameterizedTest
  @EnumSource(BatchAlgorithm.class)
  void everySolverGivesTheLocalFitsBitsThroughTopicsThatTakeOnlySmallRecords(
      BatchAlgorithm algorithm) throws Exception {
    createTopics(Map.of(TopicConfig.MAX_MESSAGE_BYTES_CONFIG, "600"));
    boolean pooled = Fit.pca(FitSettings.of(algorithm, 2), 3).gathersCovariance();
    policy = new SitePolicy(20, pooled);
    List<RunningSite> sites = sites();
    assertAllHaveTheLocalModel(
        centre(algorithm, "--standardize", "--max-rounds=30", "--parallelism=2"), sites);
    assertThat(sites.get(0).sent())
        .anyMatch(
            line ->
                line.contains(
                    "\"shape\":[%d,%d]"
                        .formatted(
                            pooled ? FEATURES * (FEATURES + 1) / 2 : FEATURES, pooled ? 1 : 2)));
  }

  @ParameterizedTest
  @EnumSource(names = {"DSSAL1", "THANOS"})
  void sitesAndTheCentreComeBackFromAnyRoundToTheSameResult(BatchAlgorithm algorithm)
      throws Exception {
    Configuration resume = new Configuration();
    Flinks.Running first = centre(resume, algorithm, LONG);
    List<RunningSite> sites = sites();
    sites.get(1).awaitAnswer(20);
    sites.get(1).close();
    resume.set(StateRecoveryOptions.SAVEPOINT_PATH, first.stopWithSavepoint(folder));

    // This centre's rounds are lost with it, so the sites must go back as well.
    sites.set(1, site(1));
    Flinks.Running lost = centre(resume, algorithm, LONG);
    sites.get(0).awaitAnswer(90);
    sites.get(0).close();
    assertThat(lost.result()).isNotDone();
    lost.close();

    sites.set(0, site("north", shard(0), "a new folder"));
    assertAllHaveTheLocalModel(centre(resume, algorithm, LONG), sites);
  }

  @Test
  void aSecureSumGivesThePlainModelThoughASiteRestartsAndShowsNoSum() throws Exception {
    Flinks.Running job =
        centre(
            BatchAlgorithm.FAPS,
            "--secure-sum",
            "--center-by-site",
            LONG[0],
            "--max-rounds=40",
            LONG[2]);
    List<RunningSite> sites = sites();
    sites.get(1).awaitAnswer(10);
    sites.get(1).close();
    sites.set(1, site(1));
    job.finish();

    SparseModel plain = ((FitResult.Pca) fit.run(List.of(shard(0), shard(1), shard(2)))).model();
    assertThat(Components.distance(sites.get(1).model(), plain)).isLessThan(1e-6);
    byte[] rowsOfASite = ByteBuffer.allocate(Double.BYTES).putDouble(100).array();
    assertThat(read(topics.replies("north")))
        .isNotEmpty()
        .allSatisfy(
            record ->
                assertThat(new String(record, StandardCharsets.ISO_8859_1))
                    .doesNotContain(new String(rowsOfASite, StandardCharsets.ISO_8859_1)));
  }

  @Test
  void aFitGoesOnAfterTheBrokerIsRestarted() throws Exception {
    Configuration restarts =
        new Configuration().set(RestartStrategyOptions.RESTART_STRATEGY, "exponential-delay");
    Path data = folder.resolve("broker");
    try (ReservedPort port = new ReservedPort();
        LocalBroker broker = LocalBroker.start(port.number(), data)) {
      kafka = broker.settings().withTopics(kafka.topics());
      List<RunningSite> sites = sites();
      Flinks.Running job = centre(restarts, BatchAlgorithm.THANOS, LONG);
      sites.get(2).awaitAnswer(10);
      broker.close();
      assertThat(job.result()).isNotDone();
      started.add(LocalBroker.start(port.number(), data));
      assertAllHaveTheLocalModel(job, sites);
    }
  }

  @Test
  void repeatedAndForeignRecordsAndAnEarlierFitOfTheSameNameDoNoHarm() throws Exception {
    List<RunningSite> earlier =
        List.of(site("north", shard(2), "north"), site(1), site("west", shard(0), "west"));
    Flinks.Running abandoned = centre(BatchAlgorithm.THANOS, LONG);
    earlier.get(0).awaitAnswer(15);
    earlier.get(0).close();
    abandoned.close();
    earlier.get(2).close();

    List<RunningSite> sites =
        List.of(
            site("north", shard(0), "again"), earlier.get(1), site("west", shard(2), "west again"));
    Flinks.Running job = centre(BatchAlgorithm.THANOS, LONG);
    sites.get(0).awaitAnswer(20);
    for (String topic : allTopics()) {
      write(topic, read(topic));
      write(topic, List.of("not a frame".getBytes(UTF_8)));
    }
    assertAllHaveTheLocalModel(job, sites);
  }

  @Test
  void aSilentSiteEndsTheFitByName() throws Exception {
    RunningSite north = site(0);
    site(2);
    assertRefuses(
        centre(BatchAlgorithm.FAPS, "--site-timeout=3s")::finish,
        "site south has been silent for 3 s");
    assertRefuses(north::model, "site south has been silent");
  }

  @Test
  void twoSitesOfOneNameAreBothTold() throws Exception {
    RunningSite one = site(0);
    RunningSite other = site("north", shard(1), "twin");
    Flinks.Running job = centre(BatchAlgorithm.FAPS);
    for (ThrowingCallable party :
        List.<ThrowingCallable>of(job::finish, one::model, other::model)) {
      assertRefuses(party, "two processes run as site north");
    }
  }

  @Test
  void otherColumnsAreNamedAtBothEnds() throws Exception {
    site(0);
    site(1);
    RunningSite narrow = site("west", Shard.of("", new Planted(FEATURES - 1, 1).next(50)), "west");
    assertRefuses(centre(BatchAlgorithm.FAPS)::finish, "site west has no column x36");
    assertRefuses(narrow::model, "site west has no column x36");
  }

  @Test
  void aFileThatChangesDuringTheFitIsNamedAtBothEnds() throws Exception {
    RunningSite before = site(0);
    Flinks.Running job = centre(BatchAlgorithm.FAPS);
    before.awaitAnswer(0);
    before.close();
    RunningSite after = site("north", shard(1), "north");
    assertRefuses(job::finish, "the file of site north has changed");
    assertRefuses(after::model, "the file of site north has changed");
  }

  @Test
  void anotherVersionOfTheProtocolIsNamedAtBothEnds() throws Exception {
    RunningSite north = site(0);
    Flinks.Running job = centre(BatchAlgorithm.FAPS);
    north.awaitAnswer(0);
    write(topics.centre(), List.of(new byte[] {'s', 'p', 'c', 'a', 0, 99}));
    assertRefuses(north::model, "the centre speaks version 99");
    assertRefuses(job::finish, "site north left the fit", "version 99");

    job = centre(BatchAlgorithm.FAPS);
    RunningSite south = site(1);
    south.awaitAnswer(0);
    write(topics.replies("west"), List.of(new byte[] {'s', 'p', 'c', 'a', 0, 98}));
    assertRefuses(job::finish, "site west speaks version 98");
    assertRefuses(south::model, "site west speaks version 98");
  }

  @Test
  void aSiteThatKeepsItsCovarianceSendsNothingButItsRefusal() throws Exception {
    RunningSite north = site(0);
    assertRefuses(centre(BatchAlgorithm.GRADFPS)::finish, "site north", "--allow-covariance");
    assertRefuses(north::model, "--allow-covariance");
    assertThat(north.sent()).singleElement().asString().contains("\"kind\":\"failure\"");
  }
}
