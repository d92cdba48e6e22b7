package dev.spca.benchmarks.service;

import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.RejectedRecord;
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
        RecordConsumer answers =
            RecordConsumer.open(
                service.kafka(),
                service.kafka().topics().metrics(),
                service.kafka().topics().rejected())) {
      long start = System.nanoTime();
      samples.send(KEYS, 1);
      long taken = 0;
      long refused = 0;
      for (; taken + refused < KEYS; service.requireAlive()) {
        for (OutputRecord record : answers.poll(Duration.ofSeconds(1))) {
          if (record instanceof RejectedRecord) {
            refused++;
          } else if (record instanceof NoticeRecord notice
              && notice.kind().equals(NoticeRecord.TOO_FEW_ROWS)) {
            taken++;
          }
        }
      }
      out.println(
          "| Keys | Features | Refused | Seconds until the others had said they have too few rows | Peak resident, MB | Live heap, MB |\n|---|---|---|---|---|---|");
      out.printf(
          "| %,d | %d | %,d | %.0f | %.0f | %.0f |%n",
          KEYS,
          FEATURES,
          refused,
          (System.nanoTime() - start) / 1e9,
          service.peakResidentMegabytes(),
          service.liveHeapMegabytes());
    }
  }
}
