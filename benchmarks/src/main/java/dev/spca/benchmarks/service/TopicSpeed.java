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
   * Timed from the first row. The first of the turns also compiles the code, and the median passes
   * over it.
   */
  public static void throughput(PrintStream out) throws Exception {
    int keys = 20;
    int rows = 15_000;
    out.println(
        "| Encoding | Job | Rows/s | Of parsing alone | Processor µs a row | Parsing's share |\n|---|---|---|---|---|---|");
    for (Samples.Encoding encoding : Samples.Encoding.values()) {
      try (Rig rig = new Rig()) {
        int features = encoding == Samples.Encoding.OTLP ? 20 : 200;
        KafkaSettings kafka = fill(rig.topics("speed"), features, encoding, keys, rows);
        String flags = BOTH_CORES + " " + encoding.flags;
        List<Callable<Rig.Running>> jobs =
            List.<Callable<Rig.Running>>of(
                    () -> rig.parseOnly(kafka, flags.split(" ")),
                    () -> rig.stream(kafka, flags.split(" ")),
                    () -> rig.stream(kafka, ("--state-backend=rocksdb " + flags).split(" ")))
                .subList(0, encoding == Samples.Encoding.PACKED ? 3 : 2);
        Rig.Speed[][] speeds = new Rig.Speed[jobs.size()][TURNS];
        for (int turn = 0; turn < TURNS; turn++) {
          for (int i = 0; i < jobs.size(); i++) {
            try (Rig.Running job = jobs.get(i).call()) {
              speeds[i][turn] =
                  job.speed(1, keys * (rows - 20L)) /* the last assembled rows stay open */;
            }
          }
        }
        Rig.Speed parsing = median(speeds[0]);
        for (int i = 0; i < jobs.size(); i++) {
          Rig.Speed speed = median(speeds[i]);
          out.printf(
              "| %s, %d features | %s | %,.0f | %.0f%% | %.1f | %.0f%% |%n",
              encoding.label,
              features,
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
