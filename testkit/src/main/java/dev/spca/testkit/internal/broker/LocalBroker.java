package dev.spca.testkit.internal.broker;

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
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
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

  private final KafkaRaftServer server;
  private final FolderLock lock;
  private final int port;
  private final KafkaSettings settings;
  private boolean closed;

  private LocalBroker(KafkaRaftServer server, FolderLock lock, int port, Topics topics) {
    this.server = server;
    this.lock = lock;
    this.port = port;
    settings = KafkaSettings.of(Ports.address(port)).withTopics(topics);
  }

  /** Starts with the default topics; port 0 takes a free port. */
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
    Ports ports = Ports.find(port);
    FolderLock lock = FolderLock.acquire(dataDir);
    LocalBroker broker;
    try {
      format(logs);
      KafkaConfig config = KafkaConfig.fromProps(properties(ports, logs, overrides), false);
      broker =
          new LocalBroker(new KafkaRaftServer(config, Time.SYSTEM), lock, ports.client(), topics);
    } catch (RuntimeException e) {
      lock.close();
      throw e;
    }
    try {
      broker.server.startup();
      KafkaSettings internal =
          KafkaSettings.of(Ports.address(ports.internal()))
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
    return port;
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
      try (lock) {
        server.shutdown();
        server.awaitShutdown();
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

  private static Properties properties(Ports ports, Path logs, Map<String, String> overrides) {
    Properties properties = new Properties();
    properties.putAll(ONE_NODE);
    properties.setProperty("process.roles", "broker,controller");
    properties.setProperty("node.id", String.valueOf(NODE));
    properties.setProperty("log.dirs", logs.toString());
    properties.setProperty(
        "listeners",
        "CLIENT://%s,INTERNAL://%s,CONTROLLER://%s"
            .formatted(
                Ports.address(ports.client()),
                Ports.address(ports.internal()),
                Ports.address(ports.controller())));
    properties.setProperty(
        "listener.security.protocol.map",
        "CLIENT:PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT");
    properties.setProperty("inter.broker.listener.name", "INTERNAL");
    properties.setProperty("controller.listener.names", "CONTROLLER");
    properties.setProperty(
        "controller.quorum.voters", NODE + "@" + Ports.address(ports.controller()));
    properties.putAll(overrides);
    return properties;
  }
}
