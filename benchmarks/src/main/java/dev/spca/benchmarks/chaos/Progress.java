package dev.spca.benchmarks.chaos;

import dev.spca.formats.OutputRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.RecordConsumer;
import dev.spca.testkit.internal.cluster.Wait;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Follows what a job commits, to tell when it is working and when it is done. */
final class Progress implements AutoCloseable {
  private final RecordConsumer consumer;

  Progress(KafkaSettings kafka) {
    consumer = RecordConsumer.open(kafka, kafka.topics().scores(), kafka.topics().rejected());
  }

  /**
   * Waits until every key has committed a record that was made after this call. It gives up before
   * a transaction that was left open would time out.
   */
  void awaitFreshRecords(Deployment job) throws Exception {
    long now = System.currentTimeMillis();
    Set<String> waiting = new HashSet<>(Feed.KEYS);
    Wait.until(
        "a new record of every key",
        Duration.ZERO,
        () -> {
          poll(job, waiting, record -> record.timestamp() > now);
          return waiting.isEmpty();
        });
  }

  /** A backlog may take any time, as long as records keep coming. */
  void awaitLastSamples(Deployment job) throws Exception {
    Set<String> waiting = new HashSet<>(Feed.KEYS);
    while (!waiting.isEmpty()) {
      Wait.until("the last samples", Duration.ZERO, () -> poll(job, waiting, Progress::isLast));
    }
  }

  private static boolean isLast(OutputRecord record) {
    return record instanceof RejectedRecord rejected && rejected.excerptText().equals(Feed.LAST);
  }

  /** Removes the keys that have a wanted record, and returns whether any record came. */
  private boolean poll(Deployment job, Set<String> waiting, Predicate<OutputRecord> wanted)
      throws Exception {
    job.requireAlive();
    List<OutputRecord> records = consumer.poll(Duration.ofMillis(100));
    records.stream().filter(wanted).forEach(record -> waiting.remove(record.key()));
    return !records.isEmpty();
  }

  @Override
  public void close() {
    consumer.close();
  }
}
