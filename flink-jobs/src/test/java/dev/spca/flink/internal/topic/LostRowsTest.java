package dev.spca.flink.internal.topic;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.spca.core.InvalidInputException;
import dev.spca.flink.Data;
import dev.spca.flink.Flinks;
import dev.spca.flink.Jobs;
import dev.spca.flink.internal.options.StreamFlags;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.TopicAdmin;
import dev.spca.testkit.internal.broker.LocalBroker;
import dev.spca.testkit.internal.broker.SharedBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each row here is a word, which the job rejects: the rejections show exactly what it has read. */
class LostRowsTest {
  private static final String CONTINUE = "--on-lost-rows=continue";

  @TempDir Path folder;

  private final Configuration resume = new Configuration();
  private KafkaSettings kafka = SharedBroker.withNewPrefix();
  @AutoClose private final Admin admin = Admin.create(kafka.clientProperties());
  private final String topic = kafka.topics().samples();
  private final TopicPartition first = new TopicPartition(topic, 0);

  @BeforeEach
  void createTopic() {
    create(2);
  }

  private void create(int partitions) {
    try (TopicAdmin topics = TopicAdmin.connect(kafka)) {
      topics.createMissing(List.of(topic), partitions);
    }
  }

  private void makeAnew(int partitions) throws Exception {
    admin.deleteTopics(List.of(topic)).all().get();
    await().until(() -> !admin.listTopics().names().get().contains(topic));
    create(partitions);
  }

  private void deleteBefore(long offset) throws Exception {
    admin.deleteRecords(Map.of(first, RecordsToDelete.beforeOffset(offset))).all().get();
  }

  private Flinks.Running start(String... more) throws IOException {
    Stream<String> common =
        Stream.of(
            "--bootstrap-servers=" + kafka.bootstrapServers(),
            "--topic-prefix=" + kafka.topics().prefix(),
            "--partitions=1",
            "--checkpoint-interval=0.1");
    return Jobs.run(
        new StreamFlags(), resume, Stream.concat(common, Stream.of(more)).toArray(String[]::new));
  }

  private void stop(Flinks.Running job) throws Exception {
    resume.set(StateRecoveryOptions.SAVEPOINT_PATH, job.stopWithSavepoint(folder));
  }

  private String config(String line) throws IOException {
    return "--kafka-config=" + Files.writeString(Files.createTempFile(folder, "client", ""), line);
  }

  private static List<String> words(String stem, int from, int to) {
    return IntStream.range(from, to).mapToObj(i -> stem + i).toList();
  }

  private List<ProducerRecord<byte[], byte[]>> records(List<String> words) {
    return words.stream()
        .map(word -> new ProducerRecord<>(topic, 0, "pump".getBytes(UTF_8), word.getBytes(UTF_8)))
        .toList();
  }

  private void send(List<String> words) {
    Data.send(kafka, records(words));
  }

  private List<String> read() {
    return Data.committed(kafka, kafka.topics().rejected(), RejectedRecord.class).stream()
        .map(rejected -> new String(rejected.excerpt(), UTF_8))
        .toList();
  }

  private void assertReads(Flinks.Running job, List<List<String>> runs) throws Exception {
    List<String> expected = runs.stream().flatMap(List::stream).toList();
    String last = expected.get(expected.size() - 1);
    await().atMost(Data.PATIENCE).until(() -> job.result().isDone() || read().contains(last));
    if (job.result().isDone()) {
      job.finish();
    }
    assertThat(read()).isEqualTo(expected);
  }

  private List<String> notices() {
    return Data.committed(kafka, kafka.topics().metrics(), NoticeRecord.class).stream()
        .filter(notice -> notice.kind().equals("lost-rows"))
        .map(NoticeRecord::message)
        .toList();
  }

  /** The group's offset is committed after each checkpoint, and so shows what that holds. */
  private void awaitCheckpointAt(long offset) {
    await()
        .atMost(Data.PATIENCE)
        .until(
            () ->
                admin
                    .listConsumerGroupOffsets(kafka.topics().prefix() + ".stream")
                    .partitionsToOffsetAndMetadata()
                    .get()
                    .get(first),
            (OffsetAndMetadata stored) -> stored != null && stored.offset() == offset);
  }

  private static void assertStops(Flinks.Running job, String cause) {
    try (job) {
      assertThatThrownBy(job::finish)
          .rootCause()
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContainingAll(cause, "--on-lost-rows continue");
    }
  }

  @Test
  void aTopicMadeAnewIsNoticedThoughTheOldOffsetsExistInIt() throws Exception {
    send(words("old", 0, 10));
    try (Flinks.Running job = start()) {
      awaitCheckpointAt(10);
      stop(job);
    }
    makeAnew(1);
    send(words("new", 0, 25));

    assertStops(start(), "made anew");

    try (Flinks.Running job = start(CONTINUE)) {
      assertReads(job, List.of(words("old", 0, 10), words("new", 0, 25)));
      stop(job);
    }
    send(words("new", 25, 30));
    try (Flinks.Running job = start("--parallelism=2")) {
      assertReads(job, List.of(words("old", 0, 10), words("new", 0, 30)));
      assertThat(notices()).singleElement().asString().contains("made anew");
      assertThat(job.result()).isNotDone();
    }
  }

  @Test
  void aTopicMadeAnewUnderARunningJobIsNoticed() throws Exception {
    send(words("old", 0, 3));
    try (Flinks.Running job = start(CONTINUE)) {
      awaitCheckpointAt(3);
      makeAnew(2);
      send(words("new", 0, 25));

      assertReads(job, List.of(words("old", 0, 3), words("new", 0, 25)));
      assertThat(notices()).singleElement().asString().contains("made anew");
      stop(job);
    }
    Flinks.Running strict = start();
    send(words("new", 25, 26));
    awaitCheckpointAt(26);
    makeAnew(2);
    assertStops(strict, "made anew");
  }

  @Test
  void retentionThatOvertakesAStoppedJobIsCountedAndSkipsNoMore() throws Exception {
    send(words("row", 0, 10));
    try (Flinks.Running job = start("--skip-backlog")) {
      awaitCheckpointAt(10);
      stop(job);
    }
    send(words("row", 10, 1050));
    deleteBefore(1030);

    assertStops(start("--skip-backlog"), "1,020 rows lost");

    try (Flinks.Running job = start("--skip-backlog", CONTINUE)) {
      assertReads(job, List.of(words("row", 1030, 1050)));
      assertThat(notices()).singleElement().asString().startsWith("1,020 rows lost");
      assertThat(job.result()).isNotDone();
    }
  }

  @Test
  void retentionThatOvertakesARunningJobIsCounted() throws Exception {
    // The job asks for more bytes than there are, and so waits while rows come and go.
    String waiting = config("fetch.min.bytes=100000\nfetch.max.wait.ms=25000");
    try (Flinks.Running job = start(CONTINUE, waiting)) {
      List<String> large = List.of("x".repeat(100_000));
      send(large);
      await().atMost(Data.PATIENCE).until(() -> read().size() == 1);
      send(words("row", 1, 30));
      deleteBefore(21);
      send(large);

      await().atMost(Data.PATIENCE).until(() -> read().size() == 11);
      assertThat(read().subList(1, 10)).isEqualTo(words("row", 21, 30));
      assertThat(notices()).singleElement().asString().startsWith("20 rows lost");
      assertThat(job.result()).isNotDone();
    }
  }

  @Test
  void theDeletedMarkerOfATransactionIsNoLoss() throws Exception {
    try (Producer<byte[], byte[]> producer =
        Data.producer(kafka.withProperties(Map.of("transactional.id", "sensor")))) {
      producer.initTransactions();
      producer.beginTransaction();
      var unused = records(words("row", 0, 5)).stream().map(producer::send).toList();
      producer.commitTransaction();
    }
    try (Flinks.Running job = start()) {
      awaitCheckpointAt(6);
      stop(job);
    }
    deleteBefore(6);
    send(words("row", 5, 8));
    try (Flinks.Running job = start()) {
      assertReads(job, List.of(words("row", 0, 8)));
      assertThat(job.result()).isNotDone();
    }
  }

  @Test
  void autoOffsetResetSaysWhereToStartAndToContinueButHidesNoLoss() throws Exception {
    String latest = config("auto.offset.reset=latest");
    send(words("row", 0, 10));
    try (Flinks.Running job = start(latest)) {
      awaitCheckpointAt(10);
      stop(job);
    }
    send(words("row", 10, 50));
    deleteBefore(30);

    assertStops(start(latest), "40 rows lost");
    assertThatThrownBy(() -> start(config("auto.offset.reset=none"), CONTINUE))
        .hasMessageContaining("contradicts auto.offset.reset=none");

    try (Flinks.Running job = start(latest, CONTINUE)) {
      awaitCheckpointAt(50);
      send(words("row", 50, 55));
      assertReads(job, List.of(words("row", 50, 55)));
      assertThat(notices()).singleElement().asString().startsWith("40 rows lost");
      assertThat(job.result()).isNotDone();
    }
  }

  @Test
  void aJobContinuesOnBrokersThatNeverKnewItsLastTransaction() throws Exception {
    try (LocalBroker old = LocalBroker.start(0, folder.resolve("old"))) {
      kafka = old.settings().withTopics(kafka.topics());
      create(1);
      send(words("old", 0, 3));
      // With no checkpoint before it, the savepoint holds the transaction of these rows.
      Path output = folder.resolve("output");
      try (Flinks.Running job =
          Jobs.run(
              new StreamFlags(),
              resume,
              "--bootstrap-servers=" + kafka.bootstrapServers(),
              "--topic-prefix=" + kafka.topics().prefix(),
              "--output=" + output,
              "--checkpoint-interval=100000")) {
        await()
            .atMost(Data.PATIENCE)
            .ignoreExceptions()
            .until(() -> Files.readAllLines(output.resolve("rejected.jsonl")).size() == 3);
        stop(job);
      }
      kafka = SharedBroker.withPrefix(kafka.topics().prefix());
      send(words("new", 0, 5));
      try (Flinks.Running job = start(CONTINUE, "--output=" + output)) {
        assertReads(job, List.of(words("new", 0, 5)));
        assertThat(job.result()).isNotDone();
      }
    }
  }

  @Test
  void anOffsetWithoutATopicIdIsTrustedUnlessItIsPastTheEnd() {
    send(words("row", 0, 10));
    assertThat(check(new KafkaPartitionSplit(first, 7)).loss()).isNull();
    Fetched.Move past = check(new KafkaPartitionSplit(first, 11));
    assertThat(past.loss()).isEqualTo(new Loss(topic, Loss.Cause.MADE_ANEW, 0));
    assertThat(past.positions().get(0).getStartingOffset()).isZero();

    Fetched.Move cut = check(new Position(first, 11, past.positions().get(0).topicId()));
    assertThat(cut.loss()).isEqualTo(new Loss(topic, Loss.Cause.TRUNCATED, 0));
    assertThat(cut.positions().get(0).getStartingOffset()).isEqualTo(10);
  }

  private Fetched.Move check(KafkaPartitionSplit split) {
    try (TopicAdmin topics = TopicAdmin.connect(kafka)) {
      return new OffsetCheck(topics, topics.describe(topic).orElseThrow(), List.of(split))
          .resolve(Map.of(), false);
    }
  }
}
