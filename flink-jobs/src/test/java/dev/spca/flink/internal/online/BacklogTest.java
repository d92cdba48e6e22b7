package dev.spca.flink.internal.online;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.flink.Data;
import dev.spca.flink.Flinks;
import dev.spca.flink.Jobs;
import dev.spca.flink.internal.options.StreamFlags;
import dev.spca.formats.RejectedRecord;
import dev.spca.kafka.KafkaSettings;
import dev.spca.testkit.internal.broker.SharedBroker;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.apache.flink.configuration.Configuration;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

class BacklogTest {
  private static final int SECONDS = 6000;

  /**
   * Each of three partitions has two of a device's sensors, the fourth is idle, and one reading is
   * misdated.
   */
  @Test
  void aJobThatStartsBehindLosesNoReadingToAPartitionThatRunsAhead() throws Exception {
    KafkaSettings kafka = SharedBroker.withNewTopics(4);
    RandomGenerator random = new SplittableRandom(1);
    List<ProducerRecord<byte[], byte[]>> readings = new ArrayList<>();
    for (int sensor = 0; sensor < 6; sensor += 2) {
      for (int i = 0; i < 2 * SECONDS; i++) {
        long time = sensor == 2 && i == 100 ? 2_790_000_000L : 1_790_000_000L + i / 2;
        String json =
            "{\"dev\":\"pump\",\"ts\":%d,\"name\":\"m%d\",\"v\":%s}"
                .formatted(time, sensor + i % 2, random.nextGaussian());
        readings.add(
            new ProducerRecord<>(kafka.topics().samples(), sensor / 2, null, json.getBytes(UTF_8)));
      }
    }
    Data.send(kafka, readings);

    try (Flinks.Running job =
        Jobs.run(
            new StreamFlags(),
            new Configuration(),
            "--bootstrap-servers=" + kafka.bootstrapServers(),
            "--topic-prefix=" + kafka.topics().prefix(),
            "--parallelism=2",
            "--checkpoint-interval=0.1",
            "--emit-idle=0.5",
            "--key=dev",
            "--time=ts",
            "--names-from=name",
            "--values-from=v",
            "--every=1s")) {
      Data.awaitEstimates(kafka, "pump", SECONDS - 1);
      assertThat(job.result()).isNotDone();
    }

    assertThat(Data.committed(kafka, kafka.topics().rejected(), RejectedRecord.class)).isEmpty();
  }
}
