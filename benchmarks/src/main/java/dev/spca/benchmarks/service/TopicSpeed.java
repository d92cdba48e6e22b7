package dev.spca.benchmarks.service;

import dev.spca.core.internal.linalg.Vectors;
import dev.spca.kafka.KafkaSettings;
import java.io.PrintStream;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;

/** The online job working through a topic that was filled beforehand, with exactly-once output. */
public final class TopicSpeed {
  private static final String BOTH_CORES = "--parallelism=2";

  private static final int TURNS = 3;
  private static final List<String> JOBS =
      List.of("Parsing alone", "Learning, on the heap", "Learning, on RocksDB");

  private TopicSpeed() {}

  /**
   * Timed after each key's first 5,000 rows: neither keys nor a service's code stay cold for long.
   */
  public static void throughput(PrintStream out) throws Exception {
    int keys = 100;
    int young = 5000;
    int rows = 15_000;
    out.println(
        "| Encoding | Job | Rows/s | Of parsing alone | Processor µs a row | Parsing's share |\n|---|---|---|---|---|---|");
    for (Samples.Encoding encoding : Samples.Encoding.values()) {
      try (Rig rig = new Rig()) {
        KafkaSettings kafka = fill(rig.topics("speed"), 200, encoding, keys, rows);
        List<Callable<Rig.Running>> jobs =
            List.of(
                () -> rig.parseOnly(kafka, BOTH_CORES),
                () -> rig.stream(kafka, BOTH_CORES),
                () -> rig.stream(kafka, BOTH_CORES, "--state-backend=rocksdb"));
        Rig.Speed[][] speeds = new Rig.Speed[jobs.size()][TURNS];
        for (int turn = 0; turn < TURNS; turn++) {
          for (int i = 0; i < jobs.size(); i++) {
            try (Rig.Running job = jobs.get(i).call()) {
              speeds[i][turn] = job.speed((long) keys * young, (long) keys * rows);
            }
          }
        }
        Rig.Speed parsing = median(speeds[0]);
        for (int i = 0; i < jobs.size(); i++) {
          Rig.Speed speed = median(speeds[i]);
          out.printf(
              "| %s | %s | %,.0f | %.0f%% | %.1f | %.0f%% |%n",
              encoding,
              JOBS.get(i),
              speed.rowsPerSecond(),
              100 * speed.rowsPerSecond() / parsing.rowsPerSecond(),
              speed.processorMicrosPerRow(),
              100 * parsing.processorMicrosPerRow() / speed.processorMicrosPerRow());
        }
      }
    }
  }

  private static Rig.Speed median(Rig.Speed[] turns) {
    return new Rig.Speed(
        Vectors.median(Stream.of(turns).mapToDouble(Rig.Speed::rowsPerSecond).toArray()),
        Vectors.median(Stream.of(turns).mapToDouble(Rig.Speed::processorMicrosPerRow).toArray()));
  }

  static KafkaSettings fill(
      KafkaSettings kafka, int features, Samples.Encoding encoding, int keys, int rows) {
    try (Samples samples = new Samples(kafka, features, encoding)) {
      samples.send(keys, rows);
    }
    return kafka;
  }
}
