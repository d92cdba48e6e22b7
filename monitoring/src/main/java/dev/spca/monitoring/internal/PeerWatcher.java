package dev.spca.monitoring.internal;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.peers.Peers;
import dev.spca.core.internal.peers.Profile;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.RecordConsumer;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows the estimates topic, and compares the keys with their peers from time to time. */
final class PeerWatcher implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger(PeerWatcher.class);
  private static final int SHOWN = 20;
  private static final long MOST_BYTES = 32 << 20;
  private static final Duration SHORTEST_PAUSE = Duration.ofSeconds(5);
  private static final Duration AFTER_A_FAILURE = Duration.ofSeconds(30);

  private record Dated(Profile profile, long timestamp) {}

  private final KafkaSettings kafka;
  private final Duration lookback;
  private final Map<String, Dated> profiles = new HashMap<>();
  private long bytes;
  private volatile List<Peers.Standing> standings = List.of();

  PeerWatcher(KafkaSettings kafka, Duration lookback) {
    this.kafka = kafka;
    this.lookback = lookback;
  }

  /**
   * Runs until it is interrupted. A login that may not read the estimates only goes without these
   * series.
   */
  @Override
  public void run() {
    try {
      for (int failures = 0; ; failures++) {
        try (RecordConsumer estimates = RecordConsumer.open(kafka, kafka.topics().estimates())) {
          estimates.seek(Instant.now().minus(lookback));
          follow(estimates);
        } catch (KafkaException | InvalidInputException e) {
          if (failures == 1 && !Thread.currentThread().isInterrupted()) {
            LOG.warn(
                "keys are not compared with their peers while {} cannot be read",
                kafka.topics().estimates());
          }
        }
        Thread.sleep(AFTER_A_FAILURE.toMillis());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Comparing takes a twentieth of the time at most. */
  private void follow(RecordConsumer estimates) throws InterruptedException {
    while (true) {
      estimates.readToEnd(this::take);
      long start = System.currentTimeMillis();
      profiles.values().removeIf(each -> each.timestamp < start - lookback.toMillis());
      bytes = profiles.values().stream().mapToLong(each -> each.profile.bytes()).sum();
      standings = Peers.compare(profiles.values().stream().map(Dated::profile).toList());
      Thread.sleep(Math.max(SHORTEST_PAUSE.toMillis(), 20 * (System.currentTimeMillis() - start)));
    }
  }

  private void take(OutputRecord record) {
    if (record instanceof EstimateRecord estimate
        && (bytes < MOST_BYTES || profiles.containsKey(record.key()))) {
      Optional<Profile> profile = Profile.of(record.key(), estimate.model());
      bytes += profiles.remove(record.key()) == null ? profile.map(Profile::bytes).orElse(0L) : 0;
      profile.ifPresent(found -> profiles.put(record.key(), new Dated(found, record.timestamp())));
    }
  }

  void addTo(Page page) {
    List<Peers.Standing> all = standings;
    page.add(Metric.FLEET_COMPARED_KEYS, all.size());
    page.add(
        Metric.FLEET_UNLIKE_KEYS, (double) all.stream().filter(Peers.Standing::unlike).count());
    Set<String> shown = new HashSet<>();
    all.stream()
        .limit(SHOWN)
        .filter(each -> shown.add(Page.label(each.key())))
        .forEachOrdered(
            each ->
                page.add(
                    Metric.PEER_DISTANCE,
                    each.distance(),
                    Page.label(each.key()),
                    Page.label(each.culprits().keySet().iterator().next())));
  }
}
