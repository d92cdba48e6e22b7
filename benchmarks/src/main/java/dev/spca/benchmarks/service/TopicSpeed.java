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

  private TopicSpeed() {}

  /**
   * Timed after each key's first 5,000 rows: neither keys nor a service's code stay cold for long.
   */
  public static void throughput(PrintStream out) throws Exception {
    int keys = 100;
    int young = 5000;
    int rows = 15_000;
    out.println(
        "| Encoding | Parsing alone, rows/s | Learning, heap | Of parsing | Learning, RocksDB | Of heap |\n|---|---|---|---|---|---|");
    for (Samples.Encoding encoding : Samples.Encoding.values()) {
      try (Rig rig = new Rig()) {
        KafkaSettings kafka = fill(rig.topics("speed"), 200, encoding, keys, rows);
        List<Callable<Rig.Running>> jobs =
            List.of(
                () -> rig.parseOnly(kafka, BOTH_CORES),
                () -> rig.stream(kafka, BOTH_CORES),
                () -> rig.stream(kafka, BOTH_CORES, "--state-backend=rocksdb"));
        double[][] rates = new double[jobs.size()][3];
        for (int turn = 0; turn < 3; turn++) {
          for (int i = 0; i < jobs.size(); i++) {
            try (Rig.Running job = jobs.get(i).call()) {
              rates[i][turn] = job.rate((long) keys * young, (long) keys * rows);
            }
          }
        }
        double[] median = Stream.of(rates).mapToDouble(Vectors::median).toArray();
        out.printf(
            "| %s | %,.0f | %,.0f | %.0f%% | %,.0f | %.0f%% |%n",
            encoding,
            median[0],
            median[1],
            100 * median[1] / median[0],
            median[2],
            100 * median[2] / median[1]);
      }
    }
  }

  static KafkaSettings fill(
      KafkaSettings kafka, int features, Samples.Encoding encoding, int keys, int rows) {
    try (Samples samples = new Samples(kafka, features, encoding)) {
      samples.send(keys, rows);
    }
    return kafka;
  }
}
