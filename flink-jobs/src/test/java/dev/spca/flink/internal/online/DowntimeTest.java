package dev.spca.flink.internal.online;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.spca.core.OnlineSparsePca;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.flink.Data;
import dev.spca.flink.Flinks;
import dev.spca.flink.Jobs;
import dev.spca.flink.internal.options.StreamFlags;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.kafka.KafkaSettings;
import dev.spca.testkit.internal.broker.SharedBroker;
import dev.spca.testkit.internal.problems.Planted;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.kafka.clients.producer.Producer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DowntimeTest {
  private static final Duration EXPIRE_AFTER = Duration.ofSeconds(3);
  private static final List<String> KEYS = List.of("a", "b", "c", "d");

  @TempDir Path folder;

  private final Matrix rows = new Planted(40, 1).next(10_000);
  private int sent;

  /** The job comes back with three readers for one partition, so two never report anything. */
  @Test
  void keysOutliveALongStopAndExpireOnceTheirWaitingRowsAreLearned() throws Exception {
    KafkaSettings kafka = SharedBroker.withNewTopics(1);
    try (Producer<byte[], byte[]> producer = Data.producer(kafka)) {
      Configuration resume = new Configuration();
      send(producer, kafka, 100);
      try (Flinks.Running job = start(kafka, resume, 1)) {
        Callable<String> stopOnceLearned =
            () -> {
              KEYS.forEach(key -> Data.awaitEstimates(kafka, key, 1));
              return job.stopWithSavepoint(folder);
            };
        FutureTask<String> stop = new FutureTask<>(stopOnceLearned);
        new Thread(stop).start();
        // Rows go on arriving, so that no key is silent however long the stop takes.
        await()
            .atMost(Data.PATIENCE)
            .pollInSameThread()
            .until(
                () -> {
                  send(producer, kafka, 1);
                  return stop.isDone();
                });
        resume.set(StateRecoveryOptions.SAVEPOINT_PATH, stop.get());
      }
      Instant overdue = Instant.now().plus(EXPIRE_AFTER);
      send(producer, kafka, 200);
      await().atMost(Data.PATIENCE).until(() -> Instant.now().isAfter(overdue));

      try (Flinks.Running job = start(kafka, resume, 3)) {
        await()
            .atMost(Data.PATIENCE)
            .until(() -> job.result().isDone() || expired(kafka).containsAll(KEYS));
        job.stopWithSavepoint(folder);
      }

      assertThat(expired(kafka)).containsExactlyInAnyOrderElementsOf(KEYS);
      for (String key : KEYS) {
        List<EstimateRecord> estimates = Data.awaitEstimates(kafka, key, 1);
        Data.assertUndisturbed(estimates, Data.slice(rows, 0, sent), OnlineSparsePca.builder());
      }
    }
  }

  private static Flinks.Running start(KafkaSettings kafka, Configuration resume, int parallelism)
      throws IOException {
    return Jobs.run(
        new StreamFlags(),
        resume,
        "--bootstrap-servers=" + kafka.bootstrapServers(),
        "--topic-prefix=" + kafka.topics().prefix(),
        "--parallelism=" + parallelism,
        "--expire-after=" + EXPIRE_AFTER.toSeconds(),
        "--emit-idle=0",
        "--checkpoint-interval=0.1");
  }

  /** Sends each key the same next rows. */
  private void send(Producer<byte[], byte[]> producer, KafkaSettings kafka, int count) {
    for (int i = 0; i < count; i++) {
      byte[] line = Data.line(rows.row(sent++)).getBytes(UTF_8);
      for (String key : KEYS) {
        var unused = producer.send(Data.sample(kafka, key, line)); // a loss shows in the estimates
      }
    }
    producer.flush();
  }

  private static List<String> expired(KafkaSettings kafka) {
    return Data.committed(kafka, kafka.topics().metrics(), NoticeRecord.class).stream()
        .filter(notice -> notice.kind().equals(NoticeRecord.EXPIRED))
        .map(NoticeRecord::key)
        .toList();
  }
}
