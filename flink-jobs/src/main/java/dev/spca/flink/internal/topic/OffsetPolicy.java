package dev.spca.flink.internal.topic;

import dev.spca.core.InvalidInputException;
import dev.spca.kafka.KafkaSettings;
import java.io.Serializable;
import java.util.Locale;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Where a job reads when it has no offsets, or none that are valid.
 *
 * @param startAtEnd whether a job with no state leaves out the rows that the topic already holds
 * @param continueAtEnd whether a job that continues after a loss does the same
 */
public record OffsetPolicy(boolean startAtEnd, OnLostRows onLostRows, boolean continueAtEnd)
    implements Serializable {

  /** The values of {@code --on-lost-rows}. */
  public enum OnLostRows {
    STOP,
    CONTINUE
  }

  private static final Logger LOG = LoggerFactory.getLogger(OffsetPolicy.class);

  /** Combines the two flags with {@code auto.offset.reset} of the client's settings. */
  public static OffsetPolicy of(boolean skipBacklog, OnLostRows onLostRows, KafkaSettings kafka) {
    String reset =
        kafka
            .clientProperties()
            .getProperty(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest")
            .strip()
            .toLowerCase(Locale.ROOT);
    switch (reset) {
      case "earliest" -> {}
      case "latest" ->
          LOG.warn(
              "--kafka-config has auto.offset.reset=latest, so a job without valid offsets leaves out the rows that the topic already holds");
      case "none" -> {
        if (onLostRows == OnLostRows.CONTINUE) {
          throw new InvalidInputException(
              "--on-lost-rows continue contradicts auto.offset.reset=none in --kafka-config; remove one of them");
        }
      }
      default ->
          LOG.warn(
              "auto.offset.reset in --kafka-config is not earliest, latest or none, so it is taken as earliest");
    }
    boolean latest = reset.equals("latest");
    return new OffsetPolicy(skipBacklog || latest, onLostRows, latest);
  }
}
