package dev.spca.monitoring.internal;

import dev.spca.core.InvalidInputException;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.RecordConsumer;
import dev.spca.kafka.internal.KafkaFailures;
import dev.spca.kafka.internal.TopicAdmin;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Feeds the fleet from the metrics, rejected and incidents topics until its thread is interrupted.
 * It keeps no state of its own: after a restart it reads the lookback again, and all the incidents,
 * since one that is still open may be older than that.
 */
final class TopicFollower implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger(TopicFollower.class);
  private static final long PAUSE_MILLIS = 500;
  private static final Duration BETWEEN_LOOKS_FOR_INCIDENTS = Duration.ofSeconds(10);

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
  private volatile @Nullable RecordConsumer incidents;
  private Instant nextLookForIncidents = Instant.MIN;
  private @Nullable String whyNoIncidents;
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

  boolean readsIncidents() {
    return incidents != null;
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
      closeIncidents();
    }
  }

  private void readOnce() {
    try {
      if (consumer == null && topicsExist()) {
        consumer = open();
        health = Health.CATCHING_UP;
      }
      if (consumer != null) {
        // First, so that a notice of expiry finds the incident that it ends.
        long unreadableIncidents = readIncidents();
        consumer.readToEnd(fleet::accept);
        unreadable = consumer.unreadableRecords() + unreadableIncidents;
        caughtUp = true;
        health = Health.UP;
      }
    } catch (InterruptException e) {
      throw e;
    } catch (KafkaException | InvalidInputException e) {
      report(Health.CUT_OFF, KafkaFailures.explain(settings, e).getMessage());
    }
  }

  /** The topic may be absent or forbidden, and appear later. Returns its unreadable records. */
  private long readIncidents() {
    if (incidents == null && Instant.now().isAfter(nextLookForIncidents)) {
      incidents = openIncidents();
      nextLookForIncidents = Instant.now().plus(BETWEEN_LOOKS_FOR_INCIDENTS);
    }
    RecordConsumer opened = incidents;
    if (opened == null) {
      return 0;
    }
    opened.readToEnd(fleet::accept);
    return opened.unreadableRecords();
  }

  private @Nullable RecordConsumer openIncidents() {
    String topic = settings.topics().incidents();
    String obstacle;
    try (TopicAdmin admin = TopicAdmin.connect(settings)) {
      obstacle = admin.whyUnreadable(topic).orElse(null);
    }
    if (obstacle != null && !obstacle.equals(whyNoIncidents)) {
      LOG.warn("Exporter: it shows no incidents until it can read {}: {}", topic, obstacle);
    }
    whyNoIncidents = obstacle;
    return obstacle == null ? RecordConsumer.open(settings, topic) : null;
  }

  private void closeIncidents() {
    RecordConsumer opened = incidents;
    if (opened != null) {
      opened.close();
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
