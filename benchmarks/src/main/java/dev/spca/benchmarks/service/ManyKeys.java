package dev.spca.benchmarks.service;

import dev.spca.kafka.KafkaSettings;
import java.io.PrintStream;
import java.util.concurrent.Callable;
import org.apache.flink.runtime.checkpoint.CompletedCheckpointStats;

/**
 * The online job on RocksDB with 100,000 keys. It resumes twice from one checkpoint and takes the
 * same rows: with a cache that holds every key, and with one of a fifth of their size. The keys
 * take turns, so in the second run none is in the cache when its row comes.
 */
public final class ManyKeys {
  private static final int KEYS = 100_000;
  private static final int FEATURES = 10;

  /** A key has its first model at this row. */
  private static final int FIRST_ROWS = 32;

  /** Up to the next model, so that no solve hides what a miss costs. */
  private static final int LATER_ROWS = 31;

  /** After a restore so many rows of each key are not timed, since they fill the cache. */
  private static final int UNTIMED_ROWS = 8;

  /** New keys arrive so many at a time. */
  private static final int NEW_KEYS = 1000;

  private static final long FIRST_CACHE = 300_000_000L;
  private static final long AMPLE_CACHE = 10_000_000_000L;
  private static final String[] FLAGS = {
    "--state-backend=rocksdb", "--emit-idle=0", "--checkpoint-interval=3600"
  };

  private record Result(Rig.Speed speed, long heapBytes, CompletedCheckpointStats checkpoint) {}

  private final Rig rig;
  private final KafkaSettings kafka;
  private final PrintStream out;
  private final long idleHeap;

  private ManyKeys(Rig rig, PrintStream out) throws Exception {
    this.rig = rig;
    this.out = out;
    kafka = rig.topics("many");
    idleHeap = rig.idleHeap();
  }

  public static void run(PrintStream out) throws Exception {
    try (Rig rig = new Rig()) {
      new ManyKeys(rig, out).run();
    }
  }

  private void run() throws Exception {
    try (Samples samples = new Samples(kafka, FEATURES, Samples.Encoding.PACKED)) {
      for (int first = 0; first < KEYS; first += NEW_KEYS) {
        samples.send(first, first + NEW_KEYS, FIRST_ROWS);
      }
      out.println(
          "| Keys | Cache, MB | Start, s | Rows/s | Processor µs a row | Checkpoint, MB | Checkpoint, s |\n|---|---|---|---|---|---|---|");
      Result young = measure("New", FIRST_CACHE, () -> rig.stream(kafka, FLAGS), 0, FIRST_ROWS);

      samples.send(KEYS, LATER_ROWS);
      Callable<Rig.Running> resume = () -> rig.resume(young.checkpoint, kafka, FLAGS);
      Result cached = measure("Cached", AMPLE_CACHE, resume, UNTIMED_ROWS, LATER_ROWS);
      Result missed = measure("Not cached", cached.heapBytes / 5, resume, UNTIMED_ROWS, LATER_ROWS);
      out.printf(
          "%nCached, the keys take %,.0f MB. Not cached, they run at %.0f%% of that rate, or %.0f%% by processor time.%n",
          cached.heapBytes / 1e6,
          100 * missed.speed.rowsPerSecond() / cached.speed.rowsPerSecond(),
          100 * cached.speed.processorMicrosPerRow() / missed.speed.processorMicrosPerRow());
    }
  }

  /** Times a job from one count of each key's rows to another, and then its checkpoint. */
  private Result measure(
      String name, long cacheBytes, Callable<Rig.Running> start, long from, long to)
      throws Exception {
    rig.set("spca.cache-size", Long.toString(cacheBytes));
    long asked = System.nanoTime();
    try (Rig.Running job = start.call()) {
      double startSeconds = (job.awaitRows(1) - asked) / 1e9;
      Result result =
          new Result(
              job.speed(KEYS * from, KEYS * to), Rig.liveHeap() - idleHeap, job.checkpoint());
      out.printf(
          "| %s | %,.0f | %.1f | %,.0f | %.1f | %,.0f | %.1f |%n",
          name,
          cacheBytes / 1e6,
          startSeconds,
          result.speed.rowsPerSecond(),
          result.speed.processorMicrosPerRow(),
          result.checkpoint.getStateSize() / 1e6,
          result.checkpoint.getEndToEndDuration() / 1e3);
      return result;
    }
  }
}
