package dev.spca.flink.internal.online;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import dev.spca.core.OnlineSparsePca;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.flink.Data;
import dev.spca.flink.Flinks;
import dev.spca.flink.Jobs;
import dev.spca.flink.internal.options.FitFlags;
import dev.spca.flink.internal.options.StreamFlags;
import dev.spca.flink.internal.stream.CacheSize;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.RoundRecord;
import dev.spca.formats.internal.sample.PackedDoubles;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.LatestEstimates;
import dev.spca.kafka.Topics;
import dev.spca.testkit.internal.broker.LocalBroker;
import dev.spca.testkit.internal.problems.Planted;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Kafka to Kafka, on a real broker that demands a SASL login. */
class TopicStreamTest {
  private static final String MODULE =
      "org.apache.kafka.common.security.plain.PlainLoginModule required";
  private static final AtomicInteger SERVICES = new AtomicInteger();

  @TempDir static Path shared;
  private static LocalBroker broker;
  private static Path login;

  private KafkaSettings kafka;

  @BeforeAll
  static void startBroker() throws IOException {
    broker =
        LocalBroker.start(
            0,
            shared.resolve("broker"),
            Topics.defaults(),
            1,
            Map.of(
                "listener.security.protocol.map",
                    "CLIENT:SASL_PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT",
                "sasl.enabled.mechanisms", "PLAIN",
                "listener.name.client.plain.sasl.jaas.config",
                    MODULE + " user_job=\"open-sesame\";"));
    login =
        Files.writeString(
            shared.resolve("client.properties"),
            "security.protocol=SASL_PLAINTEXT\nsasl.mechanism=PLAIN\nsasl.jaas.config="
                + MODULE
                + " username=\"job\" password=\"open-sesame\";\n");
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  @BeforeEach
  void takeNewTopics() {
    kafka =
        broker
            .settings()
            .withConfigFile(login)
            .withTopics(new Topics("t" + SERVICES.incrementAndGet()));
  }

  private Flinks.Running start(Configuration settings, String... arguments) throws IOException {
    Stream<String> common =
        Stream.of(
            "--bootstrap-servers=" + broker.bootstrapServers(),
            "--kafka-config=" + login,
            "--topic-prefix=" + kafka.topics().prefix(),
            "--partitions=2",
            "--checkpoint-interval=0.3");
    return Jobs.run(
        new StreamFlags(),
        settings,
        Stream.concat(common, Stream.of(arguments)).toArray(String[]::new));
  }

  private <T extends OutputRecord> List<T> awaitRecords(String topic, Class<T> type, int count) {
    return await()
        .atMost(Data.PATIENCE)
        .until(() -> Data.committed(kafka, topic, type), found -> found.size() >= count);
  }

  @Test
  void everyEncodingIsLearnedAndEveryBadRecordSetAside() throws Exception {
    Matrix rows = new Planted(40, 1).next(1000);
    String rest = "," + Data.line(new double[39]);
    List<String> bad =
        Arrays.asList(
            "{",
            null,
            "[1,2,3]",
            "{\"torque\":1}",
            "[\"high\"" + rest + "]",
            "Infinity" + rest,
            "[1e200" + rest + "]",
            "[".repeat(20_000),
            "1,".repeat(5000) + "1");

    try (Flinks.Running job =
        start(
            new Configuration(), "--emit-idle=0", "--parallelism=2", "--max-sample-bytes=30000")) {
      Data.send(kafka, IntStream.range(0, 500).mapToObj(i -> encode(rows.row(i), i)).toList());
      Data.send(kafka, "pump", bad);
      Data.send(kafka, "pump", List.of(" ".repeat(30_001)));
      Data.send(kafka, IntStream.range(500, 1000).mapToObj(i -> encode(rows.row(i), i)).toList());

      Data.assertUndisturbed(
          Data.awaitEstimates(kafka, "pump", 1000), rows, OnlineSparsePca.builder());
      assertThat(awaitRecords(kafka.topics().rejected(), RejectedRecord.class, 10))
          .extracting(rejected -> rejected.origin().position())
          .containsExactlyElementsOf(LongStream.range(500, 510).boxed().toList());
      assertThat(awaitRecords(kafka.topics().metrics(), MetricsRecord.class, 6))
          .allMatch(metrics -> metrics.progress().isPresent());
      assertThat(job.result()).isNotDone();
    }
  }

  @Test
  void severalTopicsAreReadByTheirFieldsAndEachNoticeComesOnce() throws Exception {
    String good = kafka.topics().prefix() + "-good";
    String bad = kafka.topics().prefix() + "-bad";
    Matrix rows = new Planted(40, 1).next(64);
    try (Flinks.Running job =
        start(
            new Configuration(),
            "--emit-idle=0",
            "--components=1",
            "--parallelism=2",
            "--samples-topic=" + good + "," + bad,
            "--key=tags.host",
            "--features-at=fields",
            "--exclude=rpm")) {
      List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
      for (int i = 0; i < rows.rows(); i++) {
        double[] row = rows.row(i);
        String message =
            "{\"tags\":{\"host\":\"h%d\"},\"fields\":{\"a\":%s,\"b\":%s,\"state\":\"on\"}}"
                .formatted(i % 2, row[0], row[1]);
        records.add(new ProducerRecord<>(good, i % 2, null, message.getBytes(UTF_8)));
      }
      Data.send(kafka, records);
      Data.awaitEstimates(kafka, "h0", 32);
      assertThat(Data.awaitEstimates(kafka, "h1", 32))
          .allMatch(estimate -> estimate.model().features().equals(List.of("a", "b")));
      Data.send(
          kafka,
          IntStream.range(0, 200)
              .mapToObj(i -> new ProducerRecord<byte[], byte[]>(bad, i % 2, null, new byte[] {'{'}))
              .toList());

      awaitRecords(kafka.topics().rejected(), RejectedRecord.class, 200);
      assertThat(awaitRecords(kafka.topics().metrics(), NoticeRecord.class, 3))
          .satisfiesExactlyInAnyOrder(
              notice -> assertThat(notice.message()).contains("left out the field 'state'"),
              notice -> assertThat(notice.message()).contains("--exclude names 'rpm'"),
              notice -> assertThat(notice.key() + notice.message()).contains(bad, "spca inspect"));
      assertThat(job.result()).isNotDone();
    }
  }

  @Test
  void aJobThatWaitsForItsSchemaRegistryCanBeStoppedAndLosesNoRow() throws Exception {
    AtomicBoolean away = new AtomicBoolean(true);
    AtomicInteger asked = new AtomicInteger();
    HttpServer registry =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    registry.createContext(
        "/schemas/ids/7",
        exchange -> {
          asked.incrementAndGet();
          exchange.sendResponseHeaders(away.get() ? 503 : 200, 0);
          exchange
              .getResponseBody()
              .write("{\"schemaType\":\"JSON\",\"schema\":\"{}\"}".getBytes(UTF_8));
          exchange.close();
        });
    registry.start();
    String flag = "--schema-registry=http://127.0.0.1:" + registry.getAddress().getPort();
    Matrix rows = new Planted(40, 1).next(64);
    Configuration resume = new Configuration();
    try {
      try (Flinks.Running job = start(new Configuration(), "--emit-idle=0", flag)) {
        Data.send(
            kafka,
            "pump",
            IntStream.range(0, rows.rows())
                .mapToObj(i -> "\0\0\0\0\7" + Arrays.toString(rows.row(i)))
                .toList());
        await().atMost(Data.PATIENCE).until(() -> asked.get() > 1);
        resume.set(StateRecoveryOptions.SAVEPOINT_PATH, job.stopWithSavepoint(shared));
      }
      away.set(false);
      try (Flinks.Running job = start(resume, "--emit-idle=0", flag)) {
        Data.assertUndisturbed(
            Data.awaitEstimates(kafka, "pump", 64), rows, OnlineSparsePca.builder());
        assertThat(Data.committed(kafka, kafka.topics().rejected(), RejectedRecord.class))
            .isEmpty();
        assertThat(job.result()).isNotDone();
      }
    } finally {
      registry.stop(0);
    }
  }

  private ProducerRecord<byte[], byte[]> encode(double[] row, int turn) {
    if (turn % 4 == 3) {
      ProducerRecord<byte[], byte[]> packed = Data.sample(kafka, "pump", PackedDoubles.encode(row));
      packed.headers().add(PackedDoubles.HEADER, PackedDoubles.CONTENT_TYPE.getBytes(UTF_8));
      return packed;
    }
    String backwards =
        IntStream.range(0, row.length)
            .map(j -> row.length - 1 - j)
            .mapToObj(j -> "\"x" + (j + 1) + "\":" + row[j])
            .collect(Collectors.joining(",", "{", "}"));
    return Data.sample(
        kafka,
        "pump",
        List.of(Arrays.toString(row), Data.line(row), backwards).get(turn % 4).getBytes(UTF_8));
  }

  @Test
  void rejectionsAfterAWrongFirstRowPointAtItAndColumnsCureThem() throws Exception {
    Configuration resume = new Configuration();
    try (Flinks.Running job = start(new Configuration(), "--emit-idle=0")) {
      Data.send(kafka, "pump", List.of("[1,2,3]"));
      Data.send(kafka, "pump", new Planted(40, 1).next(12));

      assertThat(awaitRecords(kafka.topics().rejected(), RejectedRecord.class, 12))
          .allMatch(
              rejected ->
                  rejected.reason().contains("expected 3 values, found 40")
                      && rejected.reason().contains("offset 0"));
      assertThat(awaitRecords(kafka.topics().metrics(), NoticeRecord.class, 1))
          .singleElement()
          .matches(notice -> notice.message().contains("--columns"));
      resume.set(StateRecoveryOptions.SAVEPOINT_PATH, job.stopWithSavepoint(shared));
    }
    try (Flinks.Running cured =
        start(
            resume,
            "--emit-idle=0",
            "--columns=" + String.join(",", FeatureNames.positional(40)))) {
      Matrix rows = new Planted(40, 2).next(64);
      Data.send(kafka, "pump", rows);

      Data.assertUndisturbed(
          Data.awaitEstimates(kafka, "pump", 64), rows, OnlineSparsePca.builder());
      assertThat(cured.result()).isNotDone();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"heap", "rocksdb"})
  void waitingRowsArePublishedAndASilentKeyExpires(String backend) throws Exception {
    Matrix rows = new Planted(40, 1).next(45);
    try (Flinks.Running job =
        start(
            new Configuration(),
            "--emit-idle=0.2",
            "--expire-after=2",
            "--tombstones",
            "--state-backend=" + backend)) {
      Data.send(kafka, "pump", rows);
      await()
          .atMost(Data.PATIENCE)
          .until(
              () ->
                  Data.committed(kafka, kafka.topics().metrics(), NoticeRecord.class).stream()
                      .anyMatch(notice -> notice.kind().equals(NoticeRecord.EXPIRED)));
      try (LatestEstimates latest = LatestEstimates.open(kafka)) {
        await()
            .atMost(Data.PATIENCE)
            .untilAsserted(
                () -> {
                  latest.refresh();
                  assertThat(latest.all()).isEmpty();
                });
      }
      List<EstimateRecord> before = Data.awaitEstimates(kafka, "pump", 45);
      Data.assertUndisturbed(before, rows, OnlineSparsePca.builder());

      Matrix wider = new Planted(41, 1).next(50);
      Data.send(kafka, "pump", wider);
      List<EstimateRecord> all = Data.awaitEstimates(kafka, "pump", 50);
      Data.assertUndisturbed(
          all.subList(before.size(), all.size()), wider, OnlineSparsePca.builder());
      assertThat(job.result()).isNotDone();
    }
  }

  @Test
  void anEstimateTooLargeForTheBrokerBecomesANotice() throws Exception {
    try (Admin admin = Admin.create(kafka.clientProperties())) {
      admin
          .createTopics(
              List.of(
                  new NewTopic(kafka.topics().estimates(), 1, (short) 1)
                      .configs(Map.of("max.message.bytes", "4000"))))
          .all()
          .get();
    }
    try (Flinks.Running job = start(new Configuration(), "--emit-idle=0")) {
      Data.send(kafka, "wide", new Planted(300, 1).next(32));
      assertThat(awaitRecords(kafka.topics().metrics(), NoticeRecord.class, 1))
          .singleElement()
          .matches(notice -> notice.kind().equals(NoticeRecord.ESTIMATE_TOO_LARGE));

      // Small ones still pass, however many come at once.
      Data.send(kafka, "narrow", Matrix.gaussian(1000, 3, new SplittableRandom(1)));
      assertThat(Data.awaitEstimates(kafka, "narrow", 1000)).hasSize(6);
      assertThat(job.result()).isNotDone();
    }
  }

  @Test
  void aSavepointResumesAtAnotherParallelismAndBackendButNotWithOtherComponents() throws Exception {
    Matrix rows = new Planted(40, 1).next(2000);
    Configuration resume = new Configuration();
    try (Flinks.Running first =
        start(new Configuration(), "--emit-idle=0", "--state-backend=rocksdb")) {
      Data.send(kafka, "pump", Data.slice(rows, 0, 1100));
      Data.awaitEstimates(kafka, "pump", 1000);
      resume.set(StateRecoveryOptions.SAVEPOINT_PATH, first.stopWithSavepoint(shared));
    }
    Data.send(kafka, "pump", Data.slice(rows, 1100, 2000));

    assertThatThrownBy(() -> start(resume, "--components=3").finish())
        .rootCause()
        .hasMessageContaining("--components 2, and now it is 3");

    try (Flinks.Running second =
        start(resume, "--emit-idle=0", "--parallelism=2", "--state-backend=heap")) {
      Data.assertUndisturbed(
          Data.awaitEstimates(kafka, "pump", 2000), rows, OnlineSparsePca.builder());
      assertThat(second.result()).isNotDone();
    }
  }

  @Test
  void keysBeyondTheCacheLoseNoRowToASavepointAndLearnAsTheyWouldAlone() throws Exception {
    List<Matrix> rows =
        IntStream.range(0, 20).mapToObj(key -> new Planted(40, key).next(256)).toList();
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    for (int row = 0; row < 256; row++) {
      for (int key = 0; key < rows.size(); key++) {
        records.add(
            Data.sample(kafka, "k" + key, Data.line(rows.get(key).row(row)).getBytes(UTF_8)));
      }
    }
    Configuration settings = new Configuration().set(CacheSize.OPTION, MemorySize.parse("300k"));
    String[] flags = {"--emit-idle=0", "--state-backend=rocksdb"};

    try (Flinks.Running first = start(settings, flags)) {
      Data.send(kafka, records.subList(0, 20 * 32));
      awaitRecords(kafka.topics().estimates(), EstimateRecord.class, 20);
      Data.send(kafka, records.subList(20 * 32, 20 * 200));
      settings.set(StateRecoveryOptions.SAVEPOINT_PATH, first.stopWithSavepoint(shared));
    }
    try (Flinks.Running second = start(settings, flags)) {
      Data.send(kafka, records.subList(20 * 200, records.size()));
      List<EstimateRecord> all =
          awaitRecords(kafka.topics().estimates(), EstimateRecord.class, 4 * 20);
      for (int key = 0; key < rows.size(); key++) {
        String name = "k" + key;
        List<EstimateRecord> own =
            all.stream().filter(estimate -> estimate.key().equals(name)).toList();
        assertThat(own)
            .extracting(estimate -> estimate.model().rows())
            .containsExactly(32L, 64L, 128L, 256L);
        Data.assertUndisturbed(own, rows.get(key), OnlineSparsePca.builder());
      }
      assertThat(second.result()).isNotDone();
    }
  }

  @Test
  void aFitPublishesItsRoundsAndItsEstimate() throws Exception {
    String file = Data.csv(shared.resolve("fit.csv"), new Planted(40, 1).next(300));

    Jobs.run(
            new FitFlags(),
            new Configuration(),
            "--input=" + file,
            "--algorithm=faps",
            "--sites=2",
            "--name=line-4",
            "--bootstrap-servers=" + broker.bootstrapServers(),
            "--kafka-config=" + login,
            "--topic-prefix=" + kafka.topics().prefix())
        .finish();

    EstimateRecord estimate = Data.awaitEstimates(kafka, "line-4", 300).get(0);
    assertThat(awaitRecords(kafka.topics().metrics(), RoundRecord.class, 1))
        .hasSize((int) estimate.model().solver().rounds());
  }
}
