package dev.spca.flink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.StreamSupport;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.execution.ExecutionState;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamGraph;

/** A mini-cluster of a test's own, which takes command lines through {@link JobMain}. */
public final class JobMainCluster implements AutoCloseable {
  private final MiniCluster cluster;

  public JobMainCluster(Configuration settings, int slots) throws Exception {
    Configuration all =
        new Configuration(settings)
            .set(RestOptions.BIND_PORT, "0")
            .set(RestOptions.BIND_ADDRESS, "127.0.0.1")
            .set(JobManagerOptions.BIND_HOST, "127.0.0.1");
    cluster =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(all)
                .setNumSlotsPerTaskManager(slots)
                .setCommonBindAddress("127.0.0.1")
                .build());
    cluster.start();
  }

  /** Settings that start a job from a savepoint or a checkpoint. */
  public static Configuration from(Path snapshot) {
    return new Configuration()
        .set(StateRecoveryOptions.SAVEPOINT_PATH, snapshot.toAbsolutePath().toUri().toString());
  }

  /** The graph that {@link JobMain} would submit. The job does not restart after a failure. */
  public static StreamGraph graph(Configuration settings, List<String> arguments) throws Exception {
    return new Capture(
            new Configuration(settings)
                .set(RestartStrategyOptions.RESTART_STRATEGY, "none")
                .set(CoreOptions.DEFAULT_PARALLELISM, 1))
        .graphOf(arguments);
  }

  public JobID submit(Configuration settings, List<String> arguments) throws Exception {
    return submit(graph(settings, arguments));
  }

  public JobID submit(StreamGraph graph) {
    return cluster.submitJob(graph.getJobGraph()).join().getJobID();
  }

  /** Waits for a job's end, and throws what it failed with. */
  public void finish(JobID job) throws Exception {
    cluster
        .requestJobResult(job)
        .get(Data.PATIENCE.toSeconds(), TimeUnit.SECONDS)
        .toJobExecutionResult(getClass().getClassLoader());
  }

  /** Waits until a condition holds. If the job fails first, this throws what it failed with. */
  public void runUntil(JobID job, Callable<Boolean> condition) throws Exception {
    CompletableFuture<JobResult> ended = cluster.requestJobResult(job);
    await().atMost(Data.PATIENCE).until(() -> ended.isDone() || condition.call());
    if (ended.isDone()) {
      finish(job);
      assertThat(condition.call()).as("the condition, after the job's end").isTrue();
    }
  }

  /** Stops a job, and returns its savepoint, which is made under {@code folder}. */
  public Path stop(JobID job, Path folder) throws Exception {
    runUntil(job, () -> everyTaskRuns(job));
    String savepoint =
        cluster
            .stopWithSavepoint(job, folder.toUri().toString(), false, SavepointFormatType.CANONICAL)
            .get(Data.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    return Path.of(URI.create(savepoint));
  }

  private boolean everyTaskRuns(JobID job) {
    return cluster.getJobStatus(job).join() == JobStatus.RUNNING
        && StreamSupport.stream(
                cluster.getExecutionGraph(job).join().getAllExecutionVertices().spliterator(),
                false)
            .allMatch(task -> task.getExecutionState() == ExecutionState.RUNNING);
  }

  @Override
  public void close() {
    cluster.closeAsync().join();
  }

  /** Stands where a cluster's client puts its environment, and keeps the job that it is given. */
  private static final class Capture extends StreamExecutionEnvironment {
    private StreamGraph graph;

    Capture(Configuration settings) {
      super(settings);
    }

    StreamGraph graphOf(List<String> arguments) throws Exception {
      initializeContextEnvironment(unused -> this);
      try {
        JobMain.main(arguments.toArray(String[]::new));
      } finally {
        resetContextEnvironment();
      }
      return graph;
    }

    @Override
    public JobExecutionResult execute(StreamGraph submitted) {
      graph = submitted;
      return null;
    }
  }
}
