package dev.spca.cli.internal.local;

import dev.spca.batch.internal.data.BlockStore;
import dev.spca.batch.internal.protocol.InProcessDriver;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.cli.internal.summary.RunSummary;
import dev.spca.core.Progress;
import dev.spca.flink.internal.allreduce.HostedProtocol;
import dev.spca.flink.internal.fit.FitJob;
import dev.spca.flink.internal.fit.FitProtocol;
import dev.spca.formats.RoundRecord;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.function.ObjLongConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Runs a fit's sites and its centre in turn, in this process. */
final class DirectFit implements Run {
  private final FitProtocol protocol;
  private final @Nullable Path folder;
  private final RunSummary summary = new RunSummary();

  DirectFit(FitJob.OnFiles job, @Nullable Path folder) {
    protocol = job.protocol();
    this.folder = folder;
  }

  /** A solve may not hear an interrupt for minutes, so a stop does not wait for its thread. */
  @Override
  public boolean run(Progress progress, CompletableFuture<?> stop) throws Exception {
    CompletableFuture<Boolean> ended = new CompletableFuture<>();
    FutureTask<Boolean> fit =
        new FutureTask<>(() -> fit(progress), true) {
          @Override
          protected void done() {
            ended.complete(true);
          }
        };
    Thread thread = new Thread(fit, "spca fit");
    thread.setDaemon(true);
    thread.start();
    CompletableFuture.anyOf(ended, stop).get();
    return ended.isDone() && fit.get();
  }

  private void fit(Progress progress) {
    try (BlockStore rows = BlockStore.bounded();
        DirectSink sink = new DirectSink(summary, folder, true)) {
      HostedProtocol.Loaded loaded =
          protocol.load(IntStream.range(0, protocol.sites()).toArray(), rows);
      loaded.remarks().forEach(sink::publish);
      int[][] neighbours = protocol.neighbours();
      Pace shown = new Pace();
      ObjLongConsumer<Round> rounds =
          (round, bytesSent) -> {
            RoundRecord record = protocol.describe(round, bytesSent);
            sink.publish(record);
            if (shown.isDue()) {
              progress.show(record);
            }
          };
      protocol
          .finish(
              InProcessDriver.run(
                  protocol.centre(), loaded.sites(), site -> neighbours[site], rounds))
          .forEach(sink::publish);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public RunSummary summary() {
    return summary;
  }
}
