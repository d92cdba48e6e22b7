package dev.spca.cli.internal.local;

import dev.spca.cli.internal.summary.RunSummary;
import dev.spca.core.Progress;
import dev.spca.core.internal.linalg.SpareCores;
import dev.spca.engine.internal.Engine;
import dev.spca.engine.internal.MapKeyStore;
import dev.spca.engine.internal.StateBudget;
import dev.spca.flink.internal.online.SampleSource;
import dev.spca.flink.internal.online.StreamJob;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Runs the engine on a local file, in this process. A file's rows never wait, so it has no timers.
 */
final class DirectStream implements Run {
  private final StreamJob job;
  private final @Nullable Path folder;
  private final RunSummary summary = new RunSummary();
  private final AtomicLong bytesRead = new AtomicLong();

  DirectStream(StreamJob job, @Nullable Path folder) {
    this.job = job;
    this.folder = folder;
  }

  @Override
  public boolean run(Progress progress, CompletableFuture<?> stop) throws Exception {
    SpareCores.allow();
    MapKeyStore keys = new MapKeyStore();
    try (ReadAhead table =
            new ReadAhead(
                ((SampleSource.Table) job.input()).open(job.settings(), bytesRead::addAndGet));
        DirectSink sink = new DirectSink(summary, folder, false);
        StateBudget budget = StateBudget.inProcess(job.settings().stateBudget(), false, false)) {
      Engine engine =
          new Engine(
              job.settings(), job.starts().byKey(), keys, budget, System::currentTimeMillis, sink);
      progress.begin();
      Pace shown = new Pace();
      boolean more = true;
      while (more && !stop.isDone()) {
        more = table.next(engine::accept);
        if (shown.isDue()) {
          progress.show(sink.counts(bytesRead.get()));
          sink.flush();
        }
      }
      if (!more) {
        keys.keys().forEach(engine::finish);
      }
      progress.show(sink.counts(bytesRead.get()));
      return !more;
    }
  }

  @Override
  public RunSummary summary() {
    return summary;
  }
}
