package dev.spca.kafka.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.kafka.KafkaSettings;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ClientPropertiesTest {
  private static final KafkaSettings LOCAL = KafkaSettings.of("localhost:9092");

  @Test
  void onlyRecordsThatWaitForACommitLingerLong() {
    assertThat(ClientProperties.producer(LOCAL)).containsEntry("linger.ms", "10");
    assertThat(ClientProperties.transactionalProducer(LOCAL)).containsEntry("linger.ms", "500");
  }

  @Test
  void theUsersOwnSettingsStand() {
    Map<String, String> own =
        Map.of("linger.ms", "0", "compression.type", "none", "transaction.timeout.ms", "5000");

    assertThat(ClientProperties.transactionalProducer(LOCAL.withProperties(own)))
        .containsAllEntriesOf(own);
  }
}
