package dev.spca.monitoring.internal;

import dev.spca.core.InvalidInputException;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.RecordConsumer;
import dev.spca.kafka.internal.KafkaFailures;
import dev.spca.kafka.internal.TopicAdmin;
import java.time.Instant;
import java.util.List;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Feeds the fleet from the metrics and rejected topics until its thread is interrupted. It keeps no
 * state of its own: after a restart it reads the lookback again.
 */
final class TopicFollower implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger(TopicFollower.class);
  private static final long PAUSE_MILLIS = 500;

  enum Health {
    WAITING("waiting for the topics to be created"),
    CATCHING_UP("reading the topics' recent records"),
    UP("ok"),
    CUT_OFF("cannot read from the brokers");

    final String description;

    Health(String description) {
      this.description = description;
    }
  }

  private final KafkaSettings settings;
  private final Fleet fleet;
  private final Instant from;
  private @Nullable RecordConsumer consumer;
  private volatile Health health = Health.CATCHING_UP;
  private volatile boolean caughtUp;
  private volatile long unreadable;

  TopicFollower(KafkaSettings settings, Fleet fleet, Instant from) {
    this.settings = settings;
    this.fleet = fleet;
    this.from = from;
  }

  Health health() {
    return health;
  }

  /** Whether the topics have been read to their end at least once. */
  boolean caughtUp() {
    return caughtUp;
  }

  long unreadableRecords() {
    return unreadable;
  }

  /** Throws {@link InvalidInputException} if the brokers cannot be reached or refuse the login. */
  boolean topicsExist() {
    try (TopicAdmin admin = TopicAdmin.connect(settings)) {
      List<String> missing =
          admin.missing(List.of(settings.topics().metrics(), settings.topics().rejected()));
      if (!missing.isEmpty()) {
        report(Health.WAITING, String.join(" and ", missing));
      }
      return missing.isEmpty();
    }
  }

  @Override
  public void run() {
    try {
      while (true) {
        readOnce();
        Thread.sleep(PAUSE_MILLIS);
      }
    } catch (InterruptedException | InterruptException e) {
      LOG.debug("Asked to stop", e);
    } finally {
      // Kafka's client cannot close while the thread's flag is up.
      Thread.interrupted();
      if (consumer != null) {
        consumer.close();
      }
    }
  }

  private void readOnce() {
    try {
      if (consumer == null && topicsExist()) {
        consumer = open();
        health = Health.CATCHING_UP;
      }
      if (consumer != null) {
        consumer.readToEnd(fleet::accept);
        unreadable = consumer.unreadableRecords();
        caughtUp = true;
        health = Health.UP;
      }
    } catch (InterruptException e) {
      throw e;
    } catch (KafkaException | InvalidInputException e) {
      report(Health.CUT_OFF, KafkaFailures.explain(settings, e).getMessage());
    }
  }

  private RecordConsumer open() {
    RecordConsumer opened =
        RecordConsumer.open(settings, settings.topics().metrics(), settings.topics().rejected());
    try {
      opened.seek(from);
      return opened;
    } catch (KafkaException e) {
      opened.close();
      throw e;
    }
  }

  private void report(Health trouble, @Nullable String detail) {
    if (health != trouble) {
      LOG.warn("Exporter: {} ({}); it keeps trying", trouble.description, detail);
    }
    health = trouble;
  }
}
