package dev.spca.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.core.InvalidInputException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KafkaSettingsTest {
  private static final KafkaSettings PLAIN = KafkaSettings.of("127.0.0.1:9092");

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"", "localhost", "a:1,", "a:b", "a:70000", "me:hunter2@a:1"})
  void anAddressMustBeHostAndPort(String servers) {
    assertThatThrownBy(() -> KafkaSettings.of(servers))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("HOST:PORT")
        .hasMessageNotContaining("hunter2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.b-c:1, d_e:2", "[::1]:9092", "SASL_SSL://broker:9093"})
  void kafkasOwnSpellingsOfAnAddressAreTaken(String servers) {
    assertThat(KafkaSettings.of(servers).clientProperties())
        .containsEntry("bootstrap.servers", servers);
  }

  @Test
  void aPrefixMustMakeLegalTopicNames() {
    assertThat(new Topics("plant-7").estimates()).isEqualTo("plant-7.estimates");
    assertThatThrownBy(() -> new Topics("a b")).hasMessageContaining("topic-prefix");
  }

  @Test
  void aConfigFileReachesTheClientsButNotToString() throws IOException {
    Path file = folder.resolve("client.properties");
    Files.writeString(file, "\uFEFFssl.key.password = hunter2é\r\nbootstrap.servers=other:1\r\n");
    KafkaSettings settings = PLAIN.withConfigFile(file);
    assertThat(settings.clientProperties())
        .containsOnly(
            Map.entry("ssl.key.password", "hunter2é"),
            Map.entry("bootstrap.servers", "127.0.0.1:9092"));
    assertThat(settings.toString()).contains("127.0.0.1:9092").doesNotContain("hunter2");
  }

  @Test
  void aMissingConfigFileIsNamed() {
    assertThatThrownBy(() -> PLAIN.withConfigFile(folder.resolve("absent")))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("kafka-config", "absent");
  }

  @Test
  void settingsSurviveTheTripToATaskManager() throws Exception {
    KafkaSettings settings = PLAIN.withTopics(new Topics("x")).withProperties(Map.of("a", "b"));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(settings);
    }
    KafkaSettings copy =
        (KafkaSettings)
            new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    assertThat(copy.topics()).isEqualTo(settings.topics());
    assertThat(copy.clientProperties()).isEqualTo(settings.clientProperties());
  }
}
