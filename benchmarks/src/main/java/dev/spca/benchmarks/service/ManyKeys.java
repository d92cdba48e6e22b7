package dev.spca.benchmarks.service;

import dev.spca.kafka.KafkaSettings;
import java.io.PrintStream;
import org.apache.flink.runtime.checkpoint.CompletedCheckpointStats;

/** The online job on RocksDB with far more keys than its cache holds, beside keys that all fit. */
public final class ManyKeys {
  private static final int KEYS = Integer.getInteger("keys", 100_000);
  private static final int FEATURES = 10;

  /** Many slots make each one's cache small. The job uses one of them. */
  private static final int SLOTS = Integer.getInteger("slots", 8);

  /** So many keys fit in the cache. */
  private static final int FEW_KEYS = 1000;

  private static final int YOUNG_ROWS = 2000;
  private static final int MATURE_ROWS = 5000;

  /** A key has its second model at this row, and its third at twice as many. */
  private static final int FIRST_ROWS = 64;

  private static final int LATER_ROWS = 63;

  private static final String[] FLAGS = {
    "--state-backend=rocksdb", "--emit-idle=0", "--checkpoint-interval=60"
  };

  private ManyKeys() {}

  public static void run(PrintStream out) throws Exception {
    try (Rig rig = new Rig(SLOTS)) {
      out.println("| Keys | Rows of each | Rows/s | Of the cached rate |\n|---|---|---|---|");
      double cached = cachedRate(rig);
      print(FEW_KEYS, YOUNG_ROWS, MATURE_ROWS, cached, cached, out);

      KafkaSettings kafka = rig.topics("many");
      try (Samples samples = new Samples(kafka, FEATURES, Samples.Encoding.PACKED)) {
        for (int first = 0; first < KEYS; first += FEW_KEYS) {
          samples.send(first, first + FEW_KEYS, FIRST_ROWS);
        }
        CompletedCheckpointStats young;
        try (Rig.Running job = rig.stream(kafka, FLAGS)) {
          print(KEYS, 0, FIRST_ROWS, job.rate(1, (long) KEYS * FIRST_ROWS), cached, out);
          young = job.checkpoint();
        }

        samples.send(1, 1);
        long asked = System.nanoTime();
        double restoreSeconds;
        try (Rig.Running job = rig.resume(young, kafka, FLAGS)) {
          restoreSeconds = (job.awaitRows(1) - asked) / 1e9;
        }

        samples.send(KEYS, LATER_ROWS);
        try (Rig.Running job = rig.resume(young, kafka, FLAGS)) {
          double rate = job.rate(1, (long) KEYS * LATER_ROWS);
          print(KEYS, FIRST_ROWS, FIRST_ROWS + LATER_ROWS, rate, cached, out);
          CompletedCheckpointStats last = job.checkpoint();
          out.println("\n| After row | Checkpoint, MB | Seconds | Restore, seconds |\n|---|---|---|---|");
          out.printf(
              "| %d | %,.0f | %.1f | %.1f |%n| %d | %,.0f | %.1f | |%n",
              FIRST_ROWS,
              young.getStateSize() / 1e6,
              young.getEndToEndDuration() / 1e3,
              restoreSeconds,
              FIRST_ROWS + LATER_ROWS,
              last.getStateSize() / 1e6,
              last.getEndToEndDuration() / 1e3);
        }
      }
    }
  }

  private static double cachedRate(Rig rig) throws Exception {
    KafkaSettings kafka =
        TopicSpeed.fill(rig.topics("few"), FEATURES, Samples.Encoding.PACKED, FEW_KEYS, MATURE_ROWS);
    try (Rig.Running job = rig.stream(kafka, FLAGS)) {
      return job.rate((long) FEW_KEYS * YOUNG_ROWS, (long) FEW_KEYS * MATURE_ROWS);
    }
  }

  private static void print(int keys, int from, int to, double rate, double cached, PrintStream out) {
    out.printf("| %,d | %,d to %,d | %,.0f | %.0f%% |%n", keys, from + 1, to, rate, 100 * rate / cached);
  }
}
