package dev.spca.benchmarks.service;

import dev.spca.kafka.KafkaSettings;
import java.io.PrintStream;
import org.apache.flink.runtime.checkpoint.CompletedCheckpointStats;
import org.jspecify.annotations.Nullable;

/**
 * The online job on RocksDB with 100,000 keys. It resumes twice from one checkpoint and takes the
 * same rows: with a cache that holds every key, and with one of a fifth of their size. The keys
 * take turns, so in the second run none is in the cache when its row comes.
 */
public final class ManyKeys {
  private static final int KEYS = Integer.getInteger("keys", 100_000);
  private static final int FEATURES = 10;

  /** A key has its first model at this row. */
  private static final int FIRST_ROWS = 32;

  /** Up to the next model, so that no solve hides what a miss costs. */
  private static final int LATER_ROWS = 31;

  /** New keys arrive so many at a time. */
  private static final int NEW_KEYS = 1000;

  private static final String CACHE_SIZE = "spca.cache-size";
  private static final String[] FLAGS = {
    "--state-backend=rocksdb", "--emit-idle=0", "--checkpoint-interval=3600"
  };

  private ManyKeys() {}

  public static void run(PrintStream out) throws Exception {
    try (Rig rig = new Rig()) {
      KafkaSettings kafka = rig.topics("many");
      try (Samples samples = new Samples(kafka, FEATURES, Samples.Encoding.PACKED)) {
        for (int first = 0; first < KEYS; first += NEW_KEYS) {
          samples.send(first, first + NEW_KEYS, FIRST_ROWS);
        }
        out.println(
            "| Rows of each key | Cache, MB | Live heap, MB | Restore, s | Rows/s | Processor µs a row | Checkpoint, MB | Checkpoint, s |\n|---|---|---|---|---|---|---|---|");
        Result young = measure(rig, kafka, 2500L * KEYS, null, out);
        samples.send(KEYS, LATER_ROWS);
        Result cached = measure(rig, kafka, 12_000_000_000L, young.checkpoint, out);
        Result missed = measure(rig, kafka, cached.heapBytes / 5, young.checkpoint, out);
        out.printf(
            "%nWith every row a miss: %.0f%% of the cached rate, and %.0f%% by processor time.%n",
            100 * missed.speed.rowsPerSecond() / cached.speed.rowsPerSecond(),
            100 * cached.speed.processorMicrosPerRow() / missed.speed.processorMicrosPerRow());
      }
    }
  }

  private record Result(Rig.Speed speed, long heapBytes, CompletedCheckpointStats checkpoint) {}

  private static Result measure(
      Rig rig,
      KafkaSettings kafka,
      long cacheBytes,
      @Nullable CompletedCheckpointStats from,
      PrintStream out)
      throws Exception {
    rig.set(CACHE_SIZE, Long.toString(cacheBytes));
    long before = rig.idleHeap();
    long asked = System.nanoTime();
    try (Rig.Running job =
        from == null ? rig.stream(kafka, FLAGS) : rig.resume(from, kafka, FLAGS)) {
      double restoreSeconds = (job.awaitRows(1) - asked) / 1e9;
      Rig.Speed speed =
          from == null
              ? job.speed(1, (long) KEYS * FIRST_ROWS)
              : job.speed(KEYS * 8L, (long) KEYS * LATER_ROWS);
      Result result = new Result(speed, Rig.liveHeap() - before, job.checkpoint());
      out.printf(
          "| %s | %,.0f | %,.0f | %.1f | %,.0f | %.1f | %,.0f | %.1f |%n",
          from == null ? "first" : "later",
          cacheBytes / 1e6,
          result.heapBytes / 1e6,
          restoreSeconds,
          speed.rowsPerSecond(),
          speed.processorMicrosPerRow(),
          result.checkpoint.getStateSize() / 1e6,
          result.checkpoint.getEndToEndDuration() / 1e3);
      return result;
    }
  }
}
