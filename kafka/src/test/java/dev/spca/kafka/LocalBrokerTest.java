package dev.spca.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.NoticeRecord;
import dev.spca.kafka.internal.TopicAdmin;
import dev.spca.testkit.internal.broker.LocalBroker;
import dev.spca.testkit.internal.broker.ReservedPort;
import java.io.IOException;
import java.net.BindException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.apache.kafka.server.policy.CreateTopicPolicy;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocalBrokerTest {
  @TempDir Path folder;
  @AutoClose private final ReservedPort port = new ReservedPort();

  /**
   * Kafka sets up its plugins before it accepts connections. This one then tries to take its ports.
   */
  public static final class Rival implements CreateTopicPolicy {
    private static final Map<Integer, Boolean> FOUND_FREE = new ConcurrentHashMap<>();

    @Override
    public void configure(Map<String, ?> settings) {
      Pattern.compile(":(\\d+)")
          .matcher(String.valueOf(settings.get("listeners")))
          .results()
          .map(port -> Integer.parseInt(port.group(1)))
          .forEach(port -> FOUND_FREE.put(port, canListenOn(port)));
    }

    @Override
    public void validate(RequestMetadata request) {}

    @Override
    public void close() {}
  }

  private static boolean canListenOn(int port) {
    try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return socket.isBound();
    } catch (IOException taken) {
      return false;
    }
  }

  @Test
  void noPortIsFreeBetweenItsChoiceAndTheBrokersStart() {
    Map<String, String> rival = Map.of("create.topic.policy.class.name", Rival.class.getName());

    LocalBroker.start(0, folder, Topics.defaults(), 1, rival).close();

    assertThat(Rival.FOUND_FREE).hasSize(3).doesNotContainValue(true);
    assertThat(Rival.FOUND_FREE.keySet()).allMatch(LocalBrokerTest::canListenOn);
  }

  @Test
  void aReservedPortStaysTakenAndRefusesClientsAfterAServerHasLeftIt() throws IOException {
    InetSocketAddress address =
        new InetSocketAddress(InetAddress.getLoopbackAddress(), port.number());
    assertThat(canListenOn(port.number())).isTrue();

    try (Socket stranger = new Socket();
        Socket client = new Socket()) {
      stranger.setReuseAddress(false);
      assertThatThrownBy(() -> stranger.bind(address)).isInstanceOf(BindException.class);
      assertThatThrownBy(() -> client.connect(address)).isInstanceOf(ConnectException.class);
    }
  }

  @Test
  void aBrokerHoldsItsPortAndFolderAndKeepsItsRecordsOverARestart() throws Exception {
    Path data = folder.resolve("data");
    NoticeRecord before = Fixtures.notice("before");
    NoticeRecord after = Fixtures.notice("after");
    LocalBroker first = LocalBroker.start(port.number(), data);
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
    assertThatThrownBy(() -> LocalBroker.start(port.number(), file))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("--data-dir");
    assertThat(canListenOn(port.number())).isTrue();
  }
}
