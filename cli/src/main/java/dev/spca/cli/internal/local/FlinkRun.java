package dev.spca.cli.internal.local;

import static java.util.Objects.requireNonNull;

import dev.spca.cli.internal.summary.RunSummary;
import dev.spca.commandline.internal.files.Channel;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.core.InvalidInputException;
import dev.spca.core.Progress;
import dev.spca.core.internal.state.DamagedStateException;
import dev.spca.flink.internal.fit.FitJob;
import dev.spca.flink.internal.job.Job;
import dev.spca.flink.internal.online.StreamJob;
import dev.spca.flink.internal.options.RunFlags;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.runtime.UserErrors;
import dev.spca.flink.internal.sink.Destination;
import dev.spca.formats.internal.json.RecordFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.ExternalizedCheckpointRetention;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.JobVertex;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.runtime.state.BackendBuildingException;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamGraph;
import org.apache.flink.util.ExceptionUtils;
import org.apache.kafka.common.errors.InvalidProducerEpochException;
import org.apache.kafka.common.errors.InvalidTxnStateException;
import org.apache.kafka.common.errors.RetriableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One job on a cluster in this process, from its newest checkpoint to its end. When the brokers go
 * away it starts the job again from that checkpoint; any other failure ends the run.
 */
public final class FlinkRun implements Run {

  private static final Logger LOG = LoggerFactory.getLogger(FlinkRun.class);

  private static final Duration RETRY_AFTER = Duration.ofSeconds(3);

  /** How long a stop waits for its savepoint, and failing that for the tasks to end. */
  private record Patience(Duration savepoint, Duration cancellation) {
    static final Patience STREAM = new Patience(Duration.ofSeconds(60), Duration.ofSeconds(60));

    /** A solve may not hear an interrupt for minutes, and a fit can repeat whatever it drops. */
    static final Patience FIT = new Patience(Duration.ofMillis(500), Duration.ofMillis(200));
  }

  private final Job job;
  private final Configuration configuration;
  private final boolean durable;
  private final StateFolder state;
  private final TemporaryFolder temporary;
  private final Destination destination;
  private boolean wroteAll = true;

  /**
   * Takes the state folder.
   *
   * @param inputs the files that the job reads, which must not change under its state
   * @param needsFolder whether to write the records to a folder even if the flags name none
   */
  public FlinkRun(Job job, RunFlags flags, List<String> inputs, boolean needsFolder)
      throws IOException {
    this.job = job;
    configuration = flags.over(new Configuration());
    Destination asked = flags.destination();

    String stateDir = flags.stateDir();
    durable = stateDir != null;
    if (stateDir == null) {
      temporary = TemporaryFolder.create();
      state = StateFolder.open(temporary.path().resolve("state"), job.identity());
    } else if (Locations.isUrl(stateDir)) {
      throw new InvalidInputException(
          "--state-dir must be a local folder here; a URL needs a Flink cluster");
    } else {
      state = StateFolder.open(Path.of(stateDir), withSizes(job.identity(), inputs));
      temporary = state.createTemporary();
    }
    destination = needsFolder && asked.folder() == null ? asked.withFolder(state.output()) : asked;

    configuration.set(RestartStrategyOptions.RESTART_STRATEGY, "none");
    if (durable || destination.kafka() != null) {
      configuration.set(
          CheckpointingOptions.CHECKPOINTS_DIRECTORY, Locations.url(state.checkpoints()));
      configuration.set(
          CheckpointingOptions.EXTERNALIZED_CHECKPOINT_RETENTION,
          ExternalizedCheckpointRetention.RETAIN_ON_CANCELLATION);
      // Large state must not keep the job checkpointing without a break.
      configuration.set(
          CheckpointingOptions.MIN_PAUSE_BETWEEN_CHECKPOINTS,
          configuration.get(CheckpointingOptions.CHECKPOINTING_INTERVAL).dividedBy(2));
    } else {
      configuration.removeConfig(
          CheckpointingOptions.CHECKPOINTING_INTERVAL); // nothing could resume from them
    }
  }

  @Override
  public RunSummary summary() throws IOException {
    return RunSummary.of(requireNonNull(destination.folder()));
  }

  @Override
  public boolean run(Progress progress, CompletableFuture<?> stop) throws Exception {

    boolean onDisk = configuration.get(StateBackendOptions.STATE_BACKEND).equals("rocksdb");
    state.requireReadableBy(onDisk ? RunFlags.Backend.ROCKSDB : RunFlags.Backend.HEAP);
    int slots = job.slots(configuration.get(CoreOptions.DEFAULT_PARALLELISM));
    FutureTask<JobGraph> first = new FutureTask<>(this::graph);
    new Thread(first, "spca job graph").start();
    try (LocalCluster cluster =
        job instanceof StreamJob
            ? LocalCluster.forStream(slots, temporary.path())
            : new LocalCluster(slots, temporary.path())) {
      JobGraph graph = first.get();
      progress.begin();
      while (!stop.isDone()) {
        Optional<StateFolder.Snapshot> from = state.latest();
        if (from.isPresent()) {
          System.err.println("Resuming from checkpoint " + from.get().number() + ".");
          graph.setSavepointRestoreSettings(
              SavepointRestoreSettings.forPath(Locations.url(from.get().path()), false));
        }
        allowRescaling(graph, from.isPresent());
        CompletableFuture<JobResult> ended = cluster.run(graph);
        CompletableFuture<?> endedOrStopped = CompletableFuture.anyOf(ended, stop);
        do {
          show(cluster.metrics(), progress);
          state.track(graph.getJobID());
        } while (!waitFor(endedOrStopped, Pace.EVERY));
        if (!ended.isDone()) {
          stop(cluster, graph.getJobID(), ended);
          noteUnwritten(cluster.metrics());
          return false;
        }
        Optional<Throwable> failure =
            ended
                .get()
                .getSerializedThrowable()
                .map(e -> e.deserializeError(getClass().getClassLoader()));
        if (failure.isEmpty()) {
          show(cluster.metrics(), progress);
          noteUnwritten(cluster.metrics());
          return true;
        }
        requireRecoverable(failure.get(), from.isPresent());
        waitFor(stop, RETRY_AFTER);
        graph.setJobID(new JobID());
      }
      return false;
    }
  }

  private void show(LocalMetrics metrics, Progress progress) throws IOException {
    progress.show(
        new Counts(
            metrics.count("rows"),
            metrics.count("rejected"),
            metrics.count("alarms"),
            metrics.count("estimates"),
            metrics.count("incidents"),
            metrics.count("bytesRead")));
    // Until the centre has counted a round, the file may still be that of an earlier run.
    if (metrics.count("rounds") > 0 && destination.folder() != null) {
      RecordFiles.newestRound(Channel.METRICS.file(destination.folder())).ifPresent(progress::show);
    }
  }

  private void noteUnwritten(LocalMetrics metrics) {
    wroteAll = metrics.count("unpublished") + metrics.count("lostOutputs") == 0;
  }

  @Override
  public void requireAllWritten() throws IOException {
    if (!wroteAll) {
      throw new IOException("some records were not published; the warnings above say which");
    }
  }

  private JobGraph graph() {
    StreamExecutionEnvironment env = new StreamExecutionEnvironment(configuration);
    job.define(env, destination);
    StreamGraph graph = env.getStreamGraph();
    graph.setJobName(job.name());
    return graph.getJobGraph();
  }

  /**
   * Flink restores state only under the maximum parallelism that it was stored with. The folder's
   * writer has the job's while it is chained to a single learner, but 1 as a task of its own. So
   * such a task starts with the job's too, and on resuming takes whichever was stored.
   */
  private static void allowRescaling(JobGraph graph, boolean resuming) {
    for (JobVertex vertex : graph.getVertices()) {
      if (vertex.getName().equals(Destination.FOLDER_WRITER)) {
        vertex.setMaxParallelism(
            resuming ? JobVertex.MAX_PARALLELISM_DEFAULT : Job.MAX_PARALLELISM);
      }
    }
  }

  /** With a state folder the stop is a savepoint, and Kafka output is committed up to it. */
  private void stop(LocalCluster cluster, JobID id, CompletableFuture<JobResult> ended)
      throws Exception {
    Patience patience = Patience.STREAM;
    if (job instanceof FitJob) {
      patience = Patience.FIT;
      cluster.abandon();
    }
    if (durable || destination.kafka() != null) {
      if (durable) {
        System.err.println("Stopping with a savepoint; Ctrl-C again to quit at once.");
      }
      try {
        Path run = state.checkpoints().resolve(id.toString());
        String savepoint =
            cluster
                .stopWithSavepoint(id, run)
                .get(patience.savepoint().toMillis(), TimeUnit.MILLISECONDS);
        Path saved = run.resolve(savepoint.substring(savepoint.lastIndexOf('/') + 1));
        state.track(saved);
        if (durable) {
          System.err.println("Saved the state in " + saved + ".");
        }
        return;
      } catch (ExecutionException | TimeoutException e) {
        if (durable) {
          LOG.warn("no savepoint could be taken, so the newest checkpoint stands");
        }
      }
    }
    waitFor(cluster.cancel(id).thenCompose(cancelled -> ended), patience.cancellation());
    state.track(id);
  }

  private void requireRecoverable(Throwable failure, boolean resumed) throws ExecutionException {
    if (resumed && ExceptionUtils.findThrowable(failure, FlinkRun::isUnreadableState).isPresent()) {
      Throwable cause = UserErrors.rootCause(failure);
      if (!(cause instanceof OutOfMemoryError)) {
        throw state.damaged(Objects.requireNonNullElse(cause.getMessage(), "a file ends too soon"));
      }
    }
    if (destination.kafka() == null
        || !job.repeatable()
        || ExceptionUtils.findThrowable(failure, FlinkRun::isOutage).isEmpty()) {
      throw new ExecutionException(failure);
    }
    LOG.warn("lost Kafka ({}); trying again", UserErrors.rootCause(failure).getMessage());
  }

  private static boolean isUnreadableState(Throwable cause) {
    return cause instanceof BackendBuildingException || cause instanceof DamagedStateException;
  }

  /** A broker that is away, or a transaction that timed out while it was. */
  private static boolean isOutage(Throwable cause) {
    return cause instanceof RetriableException
        || cause instanceof InvalidTxnStateException
        || cause instanceof InvalidProducerEpochException;
  }

  /** Whether a future is done, in any way, after waiting at most so long. */
  private static boolean waitFor(CompletableFuture<?> future, Duration time)
      throws InterruptedException {
    try {
      future.get(time.toMillis(), TimeUnit.MILLISECONDS);
      return true;
    } catch (ExecutionException | TimeoutException e) {
      return future.isDone();
    }
  }

  private static Identity withSizes(Identity identity, List<String> inputs) throws IOException {
    List<String> sizes = new ArrayList<>();
    for (String input : inputs) {
      sizes.add(Locations.isUrl(input) ? "?" : Files.size(Path.of(input)) + " bytes");
    }
    return inputs.isEmpty() ? identity : identity.with("an input of", String.join(" and ", sizes));
  }

  @Override
  public void close() throws IOException {
    try (temporary) {
      state.close();
    }
  }
}
