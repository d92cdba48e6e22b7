package dev.spca.testkit.internal.broker;

import static dev.spca.testkit.internal.broker.Listeners.Name.CLIENT;
import static dev.spca.testkit.internal.broker.Listeners.Name.CONTROLLER;
import static dev.spca.testkit.internal.broker.Listeners.Name.INTERNAL;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.InvalidInputException;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.Topics;
import dev.spca.kafka.internal.TopicAdmin;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.metadata.storage.Formatter;

/**
 * A real single-node Kafka on loopback, with transactions and with spca's topics. Started again on
 * the same folder, it has all its records.
 */
public final class LocalBroker implements AutoCloseable {
  private static final int NODE = 1;

  /** Defaults sized for a cluster, scaled down to one node that starts quickly. */
  private static final Map<String, String> ONE_NODE =
      Map.ofEntries(
          Map.entry("auto.create.topics.enable", "false"),
          Map.entry("offsets.topic.replication.factor", "1"),
          Map.entry("offsets.topic.num.partitions", "1"),
          Map.entry("transaction.state.log.replication.factor", "1"),
          Map.entry("transaction.state.log.min.isr", "1"),
          Map.entry("transaction.state.log.num.partitions", "1"),
          Map.entry("group.initial.rebalance.delay.ms", "0"),
          Map.entry("broker.heartbeat.interval.ms", "200"),
          Map.entry("log.cleaner.dedupe.buffer.size", String.valueOf(8 << 20)),
          Map.entry("num.network.threads", "2"),
          Map.entry("num.io.threads", "4"));

  private final KafkaNode node;
  private final FolderLock lock;
  private final Listeners listeners;
  private final KafkaSettings settings;
  private boolean closed;

  private LocalBroker(KafkaNode node, FolderLock lock, Listeners listeners, Topics topics) {
    this.node = node;
    this.lock = lock;
    this.listeners = listeners;
    settings = KafkaSettings.of(listeners.address(CLIENT)).withTopics(topics);
  }

  /**
   * Starts with the default topics. Port 0 takes a free port; to start on the same one again, use a
   * {@link ReservedPort}.
   */
  public static LocalBroker start(int port, Path dataDir) {
    return start(port, dataDir, Topics.defaults(), TopicAdmin.DEFAULT_PARTITIONS, Map.of());
  }

  /**
   * Starts, and returns once the topics can be used.
   *
   * @param overrides broker properties. Clients use the listener CLIENT; INTERNAL and CONTROLLER
   *     are the broker's own, and must stay PLAINTEXT.
   * @throws InvalidInputException if the port or the folder is in use, or the folder is not ours
   */
  public static LocalBroker start(
      int port, Path dataDir, Topics topics, int partitions, Map<String, String> overrides) {
    Path logs = dataDir.toAbsolutePath().resolve("kafka");
    if (logs.toString().contains(",")) {
      throw new InvalidInputException(
          "Kafka cannot use a path with a comma in it; give another --data-dir");
    }
    requireOurs(dataDir, logs);
    Listeners listeners = Listeners.bind(port);
    FolderLock lock = null;
    LocalBroker broker;
    try {
      lock = FolderLock.acquire(dataDir);
      format(logs);
      KafkaConfig config = KafkaConfig.fromProps(properties(listeners, logs, overrides), false);
      broker = new LocalBroker(new KafkaNode(config, listeners), lock, listeners, topics);
    } catch (RuntimeException e) {
      listeners.close();
      if (lock != null) {
        lock.close();
      }
      throw e;
    }
    try {
      broker.node.start();
      KafkaSettings internal =
          KafkaSettings.of(listeners.address(INTERNAL))
              .withTopics(topics)
              .withProperties(Map.of("default.api.timeout.ms", "60000"));
      try (TopicAdmin admin = TopicAdmin.connect(internal)) {
        admin.createMissing(topics.all(), partitions);
      }
      return broker;
    } catch (RuntimeException e) {
      broker.close();
      throw e;
    }
  }

  public int port() {
    return listeners.port(CLIENT);
  }

  public String bootstrapServers() {
    return settings.bootstrapServers();
  }

  /** This broker's address and topics, without a login. */
  public KafkaSettings settings() {
    return settings;
  }

  /** Stops cleanly. May be called again, and from any thread. */
  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      try (lock;
          listeners) {
        node.stop();
      }
    }
  }

  /** Kafka takes whatever is in its folder for a partition, and deletes those it does not know. */
  private static void requireOurs(Path dataDir, Path logs) {
    String[] entries = logs.toFile().list();
    if (entries != null
        && entries.length > 0
        && !(isFormatted(logs) && FolderLock.wasEverHeld(dataDir))) {
      throw new InvalidInputException(
          "%s holds files that spca did not write, and Kafka might delete them; give another --data-dir"
              .formatted(logs));
    }
  }

  private static boolean isFormatted(Path logs) {
    return Files.exists(logs.resolve("meta.properties"));
  }

  private static void format(Path logs) {
    if (isFormatted(logs)) {
      return;
    }
    try {
      new Formatter()
          .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
          .setNodeId(NODE)
          .setClusterId(Uuid.randomUuid().toString())
          .setControllerListenerName("CONTROLLER")
          .addDirectory(logs.toString())
          .setMetadataLogDirectory(logs.toString())
          // Under version 2, Flink's recovery logs a harmless but alarming "fenced".
          .setFeatureLevel("transaction.version", (short) 1)
          .run();
    } catch (Exception e) {
      throw new InvalidInputException(
          "cannot set up a broker in %s (%s); give another --data-dir"
              .formatted(logs, e.getMessage()),
          e);
    }
  }

  private static Properties properties(
      Listeners listeners, Path logs, Map<String, String> overrides) {
    Properties properties = new Properties();
    properties.putAll(ONE_NODE);
    properties.setProperty("process.roles", "broker,controller");
    properties.setProperty("node.id", String.valueOf(NODE));
    properties.setProperty("log.dirs", logs.toString());
    properties.setProperty("listeners", listeners.setting());
    properties.setProperty(
        "listener.security.protocol.map",
        "CLIENT:PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT");
    properties.setProperty("inter.broker.listener.name", "INTERNAL");
    properties.setProperty("controller.listener.names", "CONTROLLER");
    properties.setProperty("controller.quorum.voters", NODE + "@" + listeners.address(CONTROLLER));
    properties.putAll(overrides);
    return properties;
  }
}
