package dev.spca.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.NoticeRecord;
import dev.spca.kafka.internal.TopicAdmin;
import dev.spca.testkit.internal.broker.LocalBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocalBrokerTest {
  @TempDir Path folder;

  @Test
  void aBrokerHoldsItsPortAndFolderAndKeepsItsRecordsOverARestart() throws Exception {
    Path data = folder.resolve("data");
    NoticeRecord before = Fixtures.notice("before");
    NoticeRecord after = Fixtures.notice("after");
    LocalBroker first = LocalBroker.start(0, data);
    KafkaSettings settings = first.settings();
    String topic = settings.topics().metrics();
    try (first;
        RecordConsumer consumer = RecordConsumer.open(settings, topic)) {
      assertThatThrownBy(() -> LocalBroker.start(first.port(), folder.resolve("other")))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContainingAll("port " + first.port(), "--port");
      assertThatThrownBy(() -> LocalBroker.start(0, data))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContainingAll("another broker", "--data-dir");
      Fixtures.send(settings, topic, before);
      assertThat(Fixtures.rest(consumer)).containsExactly(before);

      first.close();
      assertThat(consumer.poll(Duration.ofMillis(100))).isEmpty();
      KafkaSettings impatient =
          settings.withProperties(
              Map.of("default.api.timeout.ms", "300", "request.timeout.ms", "300"));
      assertThatThrownBy(() -> TopicAdmin.connect(impatient))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContaining("no Kafka broker answers at " + first.bootstrapServers());

      try (LocalBroker second = LocalBroker.start(first.port(), data)) {
        Fixtures.send(second.settings(), topic, after);
        assertThat(Fixtures.readAll(settings, topic)).containsExactly(before, after);
        assertThat(Fixtures.rest(consumer)).containsExactly(after);
      }
    }
  }

  @Test
  void aFolderThatHoldsOtherFilesIsRefusedAndLeftAsItIs() throws IOException {
    Path mine = Files.createDirectories(folder.resolve("kafka/notes-1"));
    assertThatThrownBy(() -> LocalBroker.start(0, folder).close())
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("spca did not write", "--data-dir");
    assertThat(folder.resolve("kafka").toFile().listFiles()).containsExactly(mine.toFile());
  }

  @Test
  void aFileIsRefusedAsTheFolder() throws IOException {
    Path file = Files.createFile(folder.resolve("file"));
    assertThatThrownBy(() -> LocalBroker.start(0, file))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("--data-dir");
  }
}
