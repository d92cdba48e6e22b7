package dev.spca.benchmarks.service;

import dev.spca.formats.NoticeRecord;
import dev.spca.kafka.RecordConsumer;
import java.io.PrintStream;
import java.time.Duration;

/** The service's memory under a flood of keys that each send one row. */
public final class Memory {
  private static final int KEYS = 1_000_000;
  private static final int FEATURES = 50;

  private Memory() {}

  public static void million(PrintStream out) throws Exception {
    try (ServiceProcess service = new ServiceProcess("-Xmx2g");
        Samples samples = new Samples(service.kafka(), FEATURES, Samples.Encoding.PACKED);
        RecordConsumer metrics =
            RecordConsumer.open(service.kafka(), service.kafka().topics().metrics())) {
      long start = System.nanoTime();
      samples.send(KEYS, 1);
      for (long seen = 0; seen < KEYS; service.requireAlive()) {
        seen +=
            metrics.poll(Duration.ofSeconds(1)).stream()
                .filter(NoticeRecord.class::isInstance)
                .count();
      }
      out.println(
          "| Keys | Features | Seconds until each had said it has too few rows | Peak resident, MB |\n|---|---|---|---|");
      out.printf(
          "| %,d | %d | %.0f | %.0f |%n",
          KEYS, FEATURES, (System.nanoTime() - start) / 1e9, service.peakResidentMegabytes());
    }
  }
}
