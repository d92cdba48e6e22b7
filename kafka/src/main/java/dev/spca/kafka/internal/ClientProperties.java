package dev.spca.kafka.internal;

import dev.spca.kafka.KafkaSettings;
import java.util.Properties;

/** The properties of each kind of client: the user's, with spca's defaults for the rest. */
public final class ClientProperties {
  /** An estimate of 50,000 features fits, and so does the record in a producer's default buffer. */
  static final int LARGEST_ESTIMATE_BYTES = 24 << 20;

  private ClientProperties() {}

  /** Batches well, and lets the largest estimates through. */
  public static Properties producer(KafkaSettings settings) {
    Properties properties = settings.clientProperties();
    properties.putIfAbsent("batch.size", "262144");
    properties.putIfAbsent("linger.ms", "10");
    properties.putIfAbsent("max.request.size", String.valueOf(LARGEST_ESTIMATE_BYTES));
    return properties;
  }

  /**
   * For a job's output. No one reads a record before its transaction commits, which sends all that
   * waits, so batches may take their time to fill.
   */
  public static Properties transactionalProducer(KafkaSettings settings) {
    Properties properties = producer(settings);
    properties.put("linger.ms", settings.clientProperties().getOrDefault("linger.ms", "500"));
    properties.putIfAbsent("compression.type", "lz4");
    // Below the brokers' default maximum of 15 minutes, which Flink's own default exceeds.
    properties.putIfAbsent("transaction.timeout.ms", "600000");
    return properties;
  }

  /** Reads committed records only, in no group. */
  public static Properties consumer(KafkaSettings settings) {
    Properties properties = settings.clientProperties();
    properties.remove("group.id");
    properties.setProperty("enable.auto.commit", "false");
    properties.setProperty("isolation.level", "read_committed");
    properties.setProperty("auto.offset.reset", "earliest");
    properties.setProperty("allow.auto.create.topics", "false");
    properties.putIfAbsent("default.api.timeout.ms", "15000");
    properties.putIfAbsent("metadata.max.age.ms", "30000");
    // A request for the end offsets queues behind a fetch that is waiting for records.
    properties.putIfAbsent("fetch.max.wait.ms", "100");
    return properties;
  }
}
