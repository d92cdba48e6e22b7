package dev.spca.flink.internal.online;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.spca.core.InvalidInputException;
import dev.spca.flink.Data;
import dev.spca.flink.Flinks;
import dev.spca.flink.Jobs;
import dev.spca.flink.internal.options.StreamFlags;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.JobPresence;
import dev.spca.kafka.internal.TopicAdmin;
import dev.spca.testkit.internal.broker.SharedBroker;
import dev.spca.testkit.internal.problems.Planted;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SecondJobTest {
  @TempDir Path folder;
  private final KafkaSettings kafka = SharedBroker.withNewTopics(1);

  private Flinks.Running start(Configuration resume, String... flags) throws IOException {
    Stream<String> common =
        Stream.of(
            "--bootstrap-servers=" + kafka.bootstrapServers(),
            "--topic-prefix=" + kafka.topics().prefix(),
            "--checkpoint-interval=0.1",
            "--emit-every=100");
    return Jobs.run(
        new StreamFlags(), resume, Stream.concat(common, Stream.of(flags)).toArray(String[]::new));
  }

  private void learn(int from, int to) {
    Data.send(kafka, "pump", Data.slice(new Planted(40, 1).next(to), from, to));
    Data.awaitEstimates(kafka, "pump", to);
  }

  @Test
  void aNewcomerIsRefusedAndTheFirstJobGoesOnAndCanBeRescaled() throws Exception {
    Configuration resume = new Configuration();
    try (Flinks.Running first = start(new Configuration())) {
      learn(0, 100);
      await()
          .atMost(Data.PATIENCE)
          .untilAsserted(
              () -> assertThatThrownBy(this::requireNoJob).isInstanceOf(JobPresence.Taken.class));

      assertThatThrownBy(
              () ->
                  start(
                      new Configuration(), "--samples-topic=" + kafka.topics().prefix() + ".other"))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContaining("--topic-prefix");

      learn(100, 200);
      resume.set(StateRecoveryOptions.SAVEPOINT_PATH, first.stopWithSavepoint(folder));
    }
    try (Flinks.Running again = start(resume, "--parallelism=2")) {
      learn(200, 300);
      assertThat(again.result()).isNotDone();
    }
  }

  private void requireNoJob() {
    try (TopicAdmin admin = TopicAdmin.open(kafka)) {
      JobPresence.requireNone(kafka, admin);
    }
  }
}
