package dev.spca.cli.internal.demo;

import dev.spca.cli.internal.Interrupt;
import dev.spca.cli.internal.local.FlinkRun;
import dev.spca.cli.internal.local.Run;
import dev.spca.cli.internal.local.TemporaryFolder;
import dev.spca.cli.internal.report.Report;
import dev.spca.commandline.internal.flags.CommandLines;
import dev.spca.flink.internal.options.StreamFlags;
import dev.spca.kafka.KafkaSettings;
import dev.spca.testkit.internal.broker.LocalBroker;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Starts a broker and the online job in this process, and lets a {@link DemoScenario} play on them.
 */
@Command(
    name = "demo",
    header = "See it work: models form, drift and recover, and a fault is caught.",
    description =
        "%nIt starts a real Kafka broker and a Flink cluster in this process, and ends by itself.")
public final class DemoCommand implements Callable<Integer> {
  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Seeds the generated readings. Default: ${DEFAULT-VALUE}.")
  private long seed = 1;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Where to write the report. Default: ${DEFAULT-VALUE}.")
  private Path report = Path.of("spca-report.html");

  @Override
  public Integer call() throws Exception {
    CompletableFuture<Boolean> stop = Interrupt.watch();
    System.err.println("Starting Kafka and Flink...");
    try (TemporaryFolder data = TemporaryFolder.create();
        LocalBroker broker = LocalBroker.start(0, data.path())) {
      String[] arguments = {
        "--bootstrap-servers=" + broker.bootstrapServers(),
        "--components=2",
        "--half-life=" + DemoScenario.HALF_LIFE,
        "--emit-every=" + DemoScenario.EMIT_EVERY,
        "--emit-idle=0",
        "--scores=all",
        "--checkpoint-interval=0.5"
      };
      System.out.println("Running: spca stream " + String.join(" ", arguments));
      StreamFlags flags = new StreamFlags();
      CommandLines.configure(new CommandLine(flags)).parseArgs(arguments);
      try (FlinkRun run = new FlinkRun(flags.job(), flags.run(), List.of(), false)) {
        if (!play(broker.settings(), run, stop)) {
          return 1;
        }
      }
      Report.writeFromTopics(broker.settings(), report);
      System.out.println("Open " + report + " in a browser to see all of this as charts.");
      return 0;
    }
  }

  /** Whether the scenario was told to its end. */
  private boolean play(KafkaSettings kafka, FlinkRun run, CompletableFuture<Boolean> stop)
      throws Exception {
    CompletableFuture<Boolean> jobEnded = new CompletableFuture<>();
    FutureTask<Boolean> job =
        new FutureTask<>(
            () -> {
              try {
                return run.run(new Run.Progress() {}, stop);
              } finally {
                jobEnded.complete(true);
              }
            });
    new Thread(job, "spca demo job").start();
    try (DemoScenario scenario = new DemoScenario(kafka, seed, jobEnded)) {
      scenario.tell();
      System.out.flush();
      return true;
    } catch (CancellationException stopped) {
      return false;
    } finally {
      stop.complete(true);
      job.get();
    }
  }
}
