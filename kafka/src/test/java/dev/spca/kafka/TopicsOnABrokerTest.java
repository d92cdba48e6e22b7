package dev.spca.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.spca.core.InvalidInputException;
import dev.spca.core.Score;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.Records;
import dev.spca.kafka.internal.TopicAdmin;
import dev.spca.testkit.internal.broker.LocalBroker;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TopicsOnABrokerTest {
  @TempDir static Path folder;
  private static LocalBroker broker;

  /** Behaves as a hosted cluster does, for topics that start with "hosted". */
  public static final class NoLargeRecords implements CreateTopicPolicy {
    @Override
    public void validate(RequestMetadata request) {
      if (request.topic().startsWith("hosted")
          && request.configs().containsKey("max.message.bytes")) {
        throw new PolicyViolationException("records are capped here");
      }
    }

    @Override
    public void configure(Map<String, ?> configs) {}

    @Override
    public void close() {}
  }

  @BeforeAll
  static void startBroker() {
    broker =
        LocalBroker.start(
            0,
            folder,
            Topics.defaults(),
            1,
            Map.of("create.topic.policy.class.name", NoLargeRecords.class.getName()));
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  private static KafkaSettings withNewTopics(String prefix, int partitions) {
    KafkaSettings settings = broker.settings().withTopics(new Topics(prefix));
    try (TopicAdmin admin = TopicAdmin.connect(settings)) {
      admin.createMissing(settings.topics().all(), partitions);
    }
    return settings;
  }

  @ParameterizedTest
  @ValueSource(strings = {"own", "hosted"})
  void topicsAreCreatedOnceAndTakeTheLargestRecordPromised(String prefix) throws Exception {
    KafkaSettings settings = withNewTopics(prefix, 2);
    withNewTopics(prefix, 5);
    String topic = settings.topics().estimates();
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    try (Admin admin = Admin.create(settings.clientProperties());
        TopicAdmin topics = TopicAdmin.connect(settings);
        var producer = Fixtures.producer(settings)) {
      assertThat(producer.partitionsFor(topic)).hasSize(2);
      assertThat(
              admin
                  .describeConfigs(List.of(resource))
                  .all()
                  .get()
                  .get(resource)
                  .get("cleanup.policy")
                  .value())
          .isEqualTo("compact");

      int largest = topics.largestRecord(topic);
      assertThat(largest).isGreaterThan(prefix.equals("own") ? 20_000_000 : 1_000_000);
      producer.send(new ProducerRecord<>(topic, new byte[1], new byte[largest - 1])).get();
      assertThatThrownBy(
              () ->
                  producer
                      .send(new ProducerRecord<>(topic, new byte[1], new byte[largest + 300]))
                      .get())
          .hasMessageContaining("RecordTooLarge");
    }
  }

  @Test
  void theUsersOwnRequestLimitLowersTheLargestRecord() {
    try (TopicAdmin admin =
        TopicAdmin.connect(broker.settings().withProperties(Map.of("max.request.size", "5000")))) {
      assertThat(admin.largestRecord("spca.estimates")).isBetween(4000, 5000);
    }
  }

  @Test
  void theConsumerSeesCommittedRecordsOnly() throws Exception {
    KafkaSettings settings = withNewTopics("committed", 1);
    String topic = settings.topics().metrics();
    NoticeRecord kept = Fixtures.notice("kept");
    try (var producer =
            Fixtures.producer(settings.withProperties(Map.of("transactional.id", "t")));
        RecordConsumer consumer = RecordConsumer.open(settings, topic)) {
      producer.initTransactions();
      producer.beginTransaction();
      producer.send(Fixtures.message(topic, Fixtures.notice("aborted"))).get();
      producer.abortTransaction();
      producer.beginTransaction();
      producer.send(Fixtures.message(topic, kept)).get();
      assertThat(Fixtures.rest(consumer)).isEmpty();

      producer.commitTransaction();
      List<OutputRecord> seen = new ArrayList<>();
      await().until(() -> seen.addAll(consumer.poll(Duration.ofMillis(100))));
      assertThat(seen).containsExactly(kept);
    }
  }

  @Test
  void aBadRecordIsSkippedAndCounted() throws Exception {
    KafkaSettings settings = withNewTopics("bad", 1);
    String topic = settings.topics().metrics();
    NoticeRecord good = Fixtures.notice("good");
    try (var producer = Fixtures.producer(settings)) {
      for (String bad : List.of("{", "{\"schema\":\"spca.metrics/2\"}", "")) {
        producer.send(new ProducerRecord<>(topic, bad.getBytes(UTF_8))).get();
      }
      producer.send(new ProducerRecord<>(topic, null)).get();
      producer.send(Fixtures.message(topic, good)).get();
    }
    try (RecordConsumer consumer = RecordConsumer.open(settings, topic)) {
      assertThat(Fixtures.rest(consumer)).containsExactly(good);
      assertThat(consumer.unreadableRecords()).isEqualTo(3);
    }
  }

  @Test
  void theConsumerSeeksByTimeAndFindsAddedPartitions() throws Exception {
    KafkaSettings settings =
        withNewTopics("seek", 1).withProperties(Map.of("metadata.max.age.ms", "100"));
    String topic = settings.topics().metrics();
    NoticeRecord recent = Fixtures.notice("recent");
    Fixtures.send(
        settings,
        topic,
        new NoticeRecord("pump", recent.timestamp() - 60_000, "old", "old"),
        recent);
    try (RecordConsumer consumer = RecordConsumer.open(settings, topic);
        Admin admin = Admin.create(settings.clientProperties());
        var producer = Fixtures.producer(settings)) {
      consumer.seek(Instant.ofEpochMilli(recent.timestamp()));
      assertThat(Fixtures.rest(consumer)).containsExactly(recent);
      consumer.seek(Instant.ofEpochMilli(recent.timestamp() + 1));
      assertThat(Fixtures.rest(consumer)).isEmpty();

      admin.createPartitions(Map.of(topic, NewPartitions.increaseTo(2))).all().get();
      producer.send(new ProducerRecord<>(topic, 1, null, Records.toJson(recent))).get();
      await().until(() -> consumer.poll(Duration.ofMillis(100)).contains(recent));
    }
  }

  @Test
  void theLatestEstimateOfAKeyScoresARow() throws Exception {
    KafkaSettings settings = withNewTopics("latest", 3);
    String topic = settings.topics().estimates();
    Fixtures.send(
        settings,
        topic,
        Fixtures.estimate("a", 1),
        Fixtures.estimate("b", 1),
        Fixtures.estimate("a", 2));
    try (LatestEstimates estimates = LatestEstimates.open(settings);
        var producer = Fixtures.producer(settings)) {
      assertThat(estimates.all()).extracting(EstimateRecord::sequence).containsExactly(2L, 1L);
      Score score = estimates.get("a").orElseThrow().model().scorer().score(0, 4);
      assertThat(score.alarm()).isTrue();
      assertThat(score.statistics().orElseThrow().contributions()).containsEntry("b", 1.0);

      producer.send(new ProducerRecord<>(topic, "a".getBytes(UTF_8), null)).get();
      producer.send(Fixtures.message(topic, Fixtures.estimate("b", 7))).get();
      estimates.refresh();
      assertThat(estimates.all()).extracting(EstimateRecord::sequence).containsExactly(7L);
    }
  }

  @Test
  void theDeserializerServesAConsumerGroup() throws Exception {
    NoticeRecord notice = Fixtures.notice("for a group");
    Fixtures.send(broker.settings(), "spca.metrics", notice);
    Properties properties = broker.settings().clientProperties();
    properties.setProperty("group.id", "downstream");
    properties.setProperty("auto.offset.reset", "earliest");
    properties.setProperty(
        "key.deserializer", "org.apache.kafka.common.serialization.StringDeserializer");
    properties.setProperty("value.deserializer", RecordDeserializer.class.getName());
    try (KafkaConsumer<String, OutputRecord> consumer = new KafkaConsumer<>(properties)) {
      consumer.subscribe(List.of("spca.metrics"));
      assertThat(consumer.poll(Duration.ofSeconds(60))).map(r -> r.value()).containsExactly(notice);
    }
    assertThatThrownBy(() -> new RecordDeserializer().deserialize("t", new byte[1]))
        .isInstanceOf(SerializationException.class);
  }

  @Test
  void aBrokerThatListensButMissesTheFirstDeadlineGetsASecondTry() throws Exception {
    ScheduledExecutorService threads = Executors.newScheduledThreadPool(3);
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (ServerSocket slow = new ServerSocket(0, 8, loopback);
        Socket toBroker = new Socket(loopback, broker.port())) {
      slow.setSoTimeout(30_000);
      KafkaSettings settings = KafkaSettings.of("127.0.0.1:" + slow.getLocalPort());
      Future<TopicAdmin> connected = threads.submit(() -> TopicAdmin.connect(settings));
      try (Socket toClient = slow.accept()) {
        // The first request goes on only after the eight seconds that it was given.
        var unusedUp =
            threads.schedule(() -> relay(toClient, toBroker), 8_500, TimeUnit.MILLISECONDS);
        var unusedDown = threads.submit(() -> relay(toBroker, toClient));
        try (TopicAdmin admin = connected.get()) {
          assertThat(admin.missing(settings.topics().all())).isEmpty();
        }
      }
    } finally {
      threads.shutdownNow();
    }
  }

  private static long relay(Socket from, Socket to) throws IOException {
    return from.getInputStream().transferTo(to.getOutputStream());
  }

  @Test
  void aMissingTopicIsNamed() {
    assertThatThrownBy(() -> RecordConsumer.open(broker.settings(), "spca.metrics", "typo.scores"))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("no topic typo.scores;", "--topic-prefix");
  }
}
