package dev.spca.cli.internal;

import dev.spca.commandline.internal.flags.KafkaFlags;
import dev.spca.monitoring.internal.Exporter;
import dev.spca.monitoring.internal.ExporterOptions;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "exporter",
    header = "Serve every key's metrics to Prometheus.",
    description = "%nIt serves /metrics and /health, and runs until Ctrl-C.",
    footerHeading = "%nExample:%n",
    footer = "  spca exporter --bootstrap-servers 127.0.0.1:9092",
    modelTransformer = KafkaFlags.CreatesNoTopics.class)
final class ExporterCommand implements Callable<Integer> {
  private static final double MILLIS_PER_HOUR = 3_600_000;

  @Mixin private KafkaFlags kafka = new KafkaFlags();

  @Option(
      names = "--host",
      paramLabel = "ADDRESS",
      description =
          "Where to listen; 0.0.0.0 is everywhere. There is no login. Default: ${DEFAULT-VALUE}.")
  private String host = "127.0.0.1";

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "0 takes a free one. Default: ${DEFAULT-VALUE}.")
  private int port = 9464;

  @Option(
      names = "--max-keys",
      paramLabel = "N",
      description =
          "Keys with series of their own; the rest are counted. Default: ${DEFAULT-VALUE}.")
  private int maxKeys = 500;

  @Option(
      names = "--lookback",
      paramLabel = "HOURS",
      description =
          "How far back to read at start, and how long to keep a silent key. Default: 24.")
  private double lookback = 24;

  @Override
  public Integer call() {
    ExporterOptions options =
        new ExporterOptions(
            host, port, maxKeys, Duration.ofMillis((long) (lookback * MILLIS_PER_HOUR)));
    try (Exporter exporter = Exporter.start(kafka.settings(), options)) {
      CompletableFuture<Boolean> interrupt = Interrupt.watch();
      System.out.println("Serving " + exporter.url());
      System.out.flush();
      CompletableFuture.anyOf(interrupt, exporter.ended()).join();
    }
    return 0;
  }
}
