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

  /** Waits until every key has committed a record that was made after this call. */
  void awaitFreshRecords(Deployment job) throws Exception {
    long now = System.currentTimeMillis();
    awaitFromEachKey("new records", job, record -> record.timestamp() > now);
  }

  void awaitLastSamples(Deployment job) throws Exception {
    awaitFromEachKey(
        "the last samples",
        job,
        record ->
            record instanceof RejectedRecord rejected && rejected.excerptText().equals(Feed.LAST));
  }

  private void awaitFromEachKey(String what, Deployment job, Predicate<OutputRecord> wanted)
      throws Exception {
    Set<String> waiting = new HashSet<>(Feed.KEYS);
    while (!waiting.isEmpty()) { // a backlog may take any time, as long as records keep coming
      Wait.until(
          what + " of " + waiting,
          Duration.ZERO,
          () -> {
            job.requireAlive();
            List<OutputRecord> records = consumer.poll(Duration.ofMillis(100));
            records.stream().filter(wanted).forEach(record -> waiting.remove(record.key()));
            return !records.isEmpty();
          });
    }
  }

  @Override
  public void close() {
    consumer.close();
  }
}
