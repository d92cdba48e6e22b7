package dev.spca.cli.internal.local;

import dev.spca.cli.internal.summary.RunSummary;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.fit.FitJob;
import dev.spca.flink.internal.job.Job;
import dev.spca.flink.internal.online.SampleSource;
import dev.spca.flink.internal.online.StreamJob;
import dev.spca.flink.internal.options.RunFlags;
import dev.spca.formats.RoundRecord;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.configuration.Configuration;

/** One job that this process runs, directly or on a Flink cluster of its own. */
public interface Run extends Closeable {
  /** How far the online job has come. */
  record Counts(
      long rows, long rejected, long alarms, long estimates, long incidents, long bytesRead) {}

  /**
   * Is shown how far a job is a few times a second, and the online job's counts once more at its
   * end.
   */
  interface Progress {
    /** Is told once the input has opened, and an earlier run's records are about to go. */
    default void begin() throws IOException {}

    default void show(Counts counts) {}

    default void show(RoundRecord round) {}
  }

  /**
   * The run that the flags ask for.
   *
   * @param inputs the local files and other locations that the job reads
   */
  static Run of(Job job, RunFlags flags, List<String> inputs) throws IOException {
    Configuration unused = flags.over(new Configuration()); // checks them
    boolean streams = job instanceof StreamJob;
    Optional<String> need =
        flags
            .needOfFlink()
            .or(
                () ->
                    inputs.stream()
                        .filter(
                            input -> Locations.isUrl(input) || (streams && Locations.isPipe(input)))
                        .map(Locations::name)
                        .findFirst());
    if (flags.runner() == RunFlags.Runner.DIRECT && need.isPresent()) {
      throw new InvalidInputException(
          "--runner direct takes local files only, and %s needs --runner flink"
              .formatted(need.get()));
    }
    boolean oneSite = !(job instanceof FitJob fit) || fit.fit().sites() == 1;
    boolean direct =
        flags.runner() == RunFlags.Runner.DIRECT
            || (flags.runner() == RunFlags.Runner.AUTO && need.isEmpty() && oneSite);
    if (!direct) {
      return new FlinkRun(
          job,
          flags,
          inputs,
          !(job instanceof StreamJob stream)
              || (stream.input() instanceof SampleSource.Table table && !table.follows()));
    }
    Path folder = flags.destination().folder();
    return job instanceof StreamJob stream
        ? new DirectStream(stream, folder)
        : new DirectFit((FitJob.OnFiles) job, folder);
  }

  /**
   * Runs the job until it ends or is asked to stop. A fit that was stopped may leave a thread
   * running, so the process should then exit.
   *
   * @return whether it came to its end
   */
  boolean run(Progress progress, CompletableFuture<?> stop) throws Exception;

  /** What the job's records add up to, once it has run. */
  RunSummary summary() throws IOException;

  /** Throws if the run has left out records that it should have written. */
  default void requireAllWritten() throws IOException {}

  @Override
  default void close() throws IOException {}
}
