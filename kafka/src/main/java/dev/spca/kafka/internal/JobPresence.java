package dev.spca.kafka.internal;

import dev.spca.core.InvalidInputException;
import dev.spca.kafka.KafkaSettings;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Shows that an online job is running under a topic prefix, so that a second one is refused before
 * it fences the first one's transactions.
 *
 * <p>Offsets live in checkpoints, and are committed to the consumer group only to show the lag. A
 * running job commits them every second with a note that changes each time, and clears the note as
 * it ends. That takes no rights beyond those to the group.
 */
public final class JobPresence implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(JobPresence.class);
  private static final Duration EVERY = Duration.ofSeconds(1);

  /** A note that stays the same for so long was left by a job that was killed. */
  private static final Duration WATCHED = Duration.ofMillis(3500);

  private static final Duration LOOK_EVERY = Duration.ofMillis(250);

  /** Another job is running under the same prefix. */
  public static final class Taken extends InvalidInputException {
    private static final long serialVersionUID = 1L;

    private Taken(String prefix) {
      super(
          "another job is running with --topic-prefix %s, and the two would stop each other; give this one another --topic-prefix, or stop that one"
              .formatted(prefix));
    }
  }

  private final KafkaSettings kafka;
  private final TopicAdmin admin;
  private final Consumer<Map<TopicPartition, Long>> onCommit;
  private final Map<TopicPartition, Long> offsets = new ConcurrentHashMap<>();
  private final ScheduledExecutorService clock =
      Executors.newSingleThreadScheduledExecutor(JobPresence::daemon);

  /** {@code onCommit} is told of the offsets that the group took, or of none if it refused them. */
  public JobPresence(
      KafkaSettings kafka, TopicAdmin admin, Consumer<Map<TopicPartition, Long>> onCommit) {
    this.kafka = kafka;
    this.admin = admin;
    this.onCommit = onCommit;
    var unused =
        clock.scheduleWithFixedDelay(
            () -> commit(mark(kafka) + UUID.randomUUID()),
            0,
            EVERY.toMillis(),
            TimeUnit.MILLISECONDS);
  }

  /** The online job's consumer group. */
  public static String group(KafkaSettings kafka) {
    return kafka
        .clientProperties()
        .getProperty(ConsumerConfig.GROUP_ID_CONFIG, kafka.topics().prefix() + ".stream");
  }

  /**
   * Throws {@link Taken} if a job is running under the prefix. After a kill, that takes seconds to
   * tell.
   */
  public static void requireNone(KafkaSettings kafka, TopicAdmin admin) {
    Set<String> first = notes(kafka, admin);
    long deadline = System.nanoTime() + WATCHED.toNanos();
    for (Set<String> now = first; !now.isEmpty() && System.nanoTime() - deadline < 0; ) {
      LockSupport.parkNanos(LOOK_EVERY.toNanos());
      now = notes(kafka, admin);
      if (!first.containsAll(now)) {
        throw new Taken(kafka.topics().prefix());
      }
    }
  }

  /** Takes the offsets to commit from now on. */
  public void update(Map<TopicPartition, Long> latest) {
    offsets.putAll(latest);
  }

  /** Takes a partition's first offset, which stands until a checkpoint has a later one. */
  public void begin(TopicPartition partition, long offset) {
    offsets.putIfAbsent(partition, offset);
  }

  private static Set<String> notes(KafkaSettings kafka, TopicAdmin admin) {
    return admin.groupOffsets(group(kafka)).stream()
        .map(OffsetAndMetadata::metadata)
        .filter(note -> note.startsWith(mark(kafka)))
        .collect(Collectors.toSet());
  }

  private static String mark(KafkaSettings kafka) {
    return kafka.topics().prefix() + " is running: ";
  }

  private void commit(String note) {
    Map<TopicPartition, Long> latest = Map.copyOf(offsets);
    try {
      if (!latest.isEmpty()) {
        admin.commit(group(kafka), latest, note);
        onCommit.accept(latest);
      }
    } catch (KafkaException e) {
      LOG.info("The consumer group did not take the offsets", e);
      onCommit.accept(Map.of());
    }
  }

  private static Thread daemon(Runnable task) {
    Thread thread = new Thread(task, "spca offsets");
    thread.setDaemon(true);
    return thread;
  }

  @Override
  public void close() {
    clock.execute(() -> commit(""));
    clock.shutdown();
    try {
      clock.awaitTermination(EVERY.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
