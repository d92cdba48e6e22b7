package dev.spca.kafka;

import dev.spca.formats.EstimateRecord;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Each key's last committed estimate, to score rows with. For one thread at a time. */
public final class LatestEstimates implements AutoCloseable {
  private final Map<String, EstimateRecord> byKey = new TreeMap<>();
  private final RecordConsumer consumer;

  private LatestEstimates(RecordConsumer consumer) {
    this.consumer = consumer;
    consumer.onDeletedKey(byKey::remove);
  }

  /**
   * Reads the estimates topic to its present end.
   *
   * @throws dev.spca.core.InvalidInputException if no broker answers, the login fails or the topic
   *     does not exist
   */
  public static LatestEstimates open(KafkaSettings settings) {
    LatestEstimates estimates =
        new LatestEstimates(RecordConsumer.open(settings, settings.topics().estimates()));
    try {
      estimates.refresh();
      return estimates;
    } catch (RuntimeException e) {
      estimates.close();
      throw e;
    }
  }

  /** Takes in what has been committed since. A tombstone removes its key. */
  public void refresh() {
    consumer.readToEnd(
        record -> {
          if (record instanceof EstimateRecord estimate) {
            byKey.put(estimate.key(), estimate);
          }
        });
  }

  public Optional<EstimateRecord> get(String key) {
    return Optional.ofNullable(byKey.get(key));
  }

  /** The estimates as they are now, in the order of their keys. */
  public List<EstimateRecord> all() {
    return List.copyOf(byKey.values());
  }

  @Override
  public void close() {
    consumer.close();
  }
}
