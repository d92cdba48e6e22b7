package dev.spca.benchmarks.service;

import dev.spca.cli.internal.local.TemporaryFolder;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.kafka.RecordConsumer;
import dev.spca.testkit.internal.broker.LocalBroker;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Predicate;

/** The service as a process of its own, and its resident memory as Linux reports it. */
public final class Memory {
  private static final int FEATURES = 50;

  private Memory() {}

  /**
   * The heap is fixed and touched in advance, so any growth is native, and a heap leak is fatal.
   */
  public static void soak(PrintStream out) throws Exception {
    int keys = 1000;
    int rowsASecond = 10;
    try (Service service = new Service("-Xms512m -Xmx512m -XX:+AlwaysPreTouch")) {
      out.println("| Minute | Rows sent | Resident, MB |\n|---|---|---|");
      Instant start = Instant.now();
      for (int second = 1; second <= 600; second++) {
        service.samples.send(keys, rowsASecond);
        Thread.sleep(
            Math.max(0, Duration.between(Instant.now(), start.plusSeconds(second)).toMillis()));
        if (second % 60 == 0) {
          out.printf(
              "| %d | %,d | %d |%n",
              second / 60, (long) second * keys * rowsASecond, service.megabytes("VmRSS"));
        }
      }
      service.expect(
          keys,
          record ->
              record instanceof MetricsRecord metrics && metrics.rows() == 600L * rowsASecond);
      out.printf(
          "%nEvery key reached its last row, %d s after it was sent.%n",
          Duration.between(start.plusSeconds(600), Instant.now()).toSeconds());
    }
  }

  public static void million(PrintStream out) throws Exception {
    int keys = 1_000_000;
    try (Service service = new Service("-Xmx2g")) {
      long start = System.nanoTime();
      service.samples.send(keys, 1);
      service.expect(keys, NoticeRecord.class::isInstance);
      out.println(
          "| Keys | Features | Seconds until each had said it has too few rows | Peak resident, MB |\n|---|---|---|---|");
      out.printf(
          "| %,d | %d | %.0f | %d |%n",
          keys, FEATURES, (System.nanoTime() - start) / 1e9, service.megabytes("VmHWM"));
    }
  }

  private static final class Service implements AutoCloseable {
    private final TemporaryFolder folder = TemporaryFolder.create();
    private final LocalBroker broker = LocalBroker.start(0, folder.path().resolve("broker"));
    private final Samples samples =
        new Samples(broker.settings(), FEATURES, Samples.Encoding.PACKED);
    private final Process process;

    Service(String javaOptions) throws IOException {
      ProcessBuilder builder =
          CommandSpeed.spca(
              "stream",
              "--bootstrap-servers",
              broker.bootstrapServers(),
              "--state-dir",
              folder.path().resolve("state").toString());
      builder.environment().put("SPCA_JAVA_OPTS", javaOptions);
      process =
          builder
              .redirectErrorStream(true)
              .redirectOutput(folder.path().resolve("log").toFile())
              .start();
    }

    /** Waits until so many such records are committed to the metrics topic. */
    void expect(long count, Predicate<OutputRecord> wanted) throws IOException {
      try (RecordConsumer consumer =
          RecordConsumer.open(broker.settings(), broker.settings().topics().metrics())) {
        for (long seen = 0; seen < count; requireAlive()) {
          seen += consumer.poll(Duration.ofSeconds(1)).stream().filter(wanted).count();
        }
      }
    }

    long megabytes(String field) throws IOException {
      requireAlive();
      String line =
          Files.readAllLines(Path.of("/proc", Long.toString(process.pid()), "status")).stream()
              .filter(text -> text.startsWith(field))
              .findFirst()
              .orElseThrow();
      return Long.parseLong(line.replaceAll("\\D", "")) / 1024;
    }

    private void requireAlive() throws IOException {
      if (!process.isAlive()) {
        throw new IllegalStateException(
            "the service ended: " + Files.readString(folder.path().resolve("log")));
      }
    }

    @Override
    public void close() throws IOException {
      try (folder;
          broker;
          samples) {
        process.destroyForcibly().onExit().join();
      }
    }
  }
}
