package dev.spca.testkit.internal.broker;

import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.Topics;
import dev.spca.kafka.internal.TopicAdmin;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.common.utils.Utils;

/**
 * The one broker that the tests of a JVM share. It starts when it is first used, and goes with the
 * JVM. A test that stops a broker, or needs other settings, starts a {@link LocalBroker} instead.
 */
public final class SharedBroker {
  private static final LocalBroker BROKER = start();
  private static final AtomicInteger PREFIXES = new AtomicInteger();

  private SharedBroker() {}

  /** Its address, with a prefix that no other test has. The topics do not exist yet. */
  public static KafkaSettings withNewPrefix() {
    return withPrefix("test" + PREFIXES.incrementAndGet());
  }

  /** The same, once the topics exist. */
  public static KafkaSettings withNewTopics(int partitions) {
    KafkaSettings kafka = withNewPrefix();
    try (TopicAdmin admin = TopicAdmin.connect(kafka)) {
      admin.createMissing(kafka.topics().all(), partitions);
    }
    return kafka;
  }

  /** For a test that cannot choose its prefix, such as one whose savepoint names the topics. */
  public static KafkaSettings withPrefix(String prefix) {
    return BROKER.settings().withTopics(new Topics(prefix));
  }

  private static LocalBroker start() {
    try {
      Path folder = Files.createTempDirectory("spca-shared-broker");
      LocalBroker broker = LocalBroker.start(0, folder, Topics.defaults(), 1, Map.of());
      Runtime.getRuntime().addShutdownHook(new Thread(() -> remove(broker, folder)));
      return broker;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void remove(LocalBroker broker, Path folder) {
    broker.close();
    try {
      Utils.delete(folder.toFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
