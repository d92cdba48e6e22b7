package dev.spca.cli.internal.local;

import static java.util.Objects.requireNonNull;

import dev.spca.commandline.internal.files.Locations;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.HeartbeatManagerOptions;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.configuration.WebOptions;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.checkpoint.CheckpointStatsSnapshot;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;

/** A Flink mini-cluster in this process, listening on loopback only. */
public final class LocalCluster implements AutoCloseable {
  private static final String LOOPBACK = "127.0.0.1";
  private static final Duration WORK_IN_BUFFERS = Duration.ofMillis(200);

  private final MiniCluster cluster;
  private final LocalMetrics metrics;
  private boolean abandoned;

  /** A cluster for any job. */
  public LocalCluster(int slots, Path temporary) throws Exception {
    this(slots, temporary, new Configuration());
  }

  /**
   * A cluster for the online job, with large buffers between its tasks. With Flink's own, the
   * source stands still during every solve, and the learner then waits for it. Flink shrinks them
   * while the learner is slow, so that a checkpoint does not queue behind more than a moment's
   * work.
   */
  public static LocalCluster forStream(int slots, Path temporary) throws Exception {
    long mostBuffers = 16 + 8L * slots + 4L * slots * slots;
    long bufferBytes = Long.highestOneBit(networkMemory(slots).getBytes() / mostBuffers);
    Configuration configuration = new Configuration();
    configuration.set(TaskManagerOptions.MEMORY_SEGMENT_SIZE, new MemorySize(bufferBytes));
    configuration.set(
        TaskManagerOptions.STARTING_MEMORY_SEGMENT_SIZE,
        TaskManagerOptions.MEMORY_SEGMENT_SIZE.defaultValue());
    configuration.set(TaskManagerOptions.BUFFER_DEBLOAT_ENABLED, true);
    configuration.set(TaskManagerOptions.BUFFER_DEBLOAT_TARGET, WORK_IN_BUFFERS);
    return new LocalCluster(slots, temporary, configuration);
  }

  private LocalCluster(int slots, Path temporary, Configuration configuration) throws Exception {
    configuration.set(CoreOptions.TMP_DIRS, temporary.toString());
    configuration.set(WebOptions.TMP_DIR, temporary.toString());
    configuration.set(WebOptions.SUBMIT_ENABLE, false);
    configuration.set(JobManagerOptions.BIND_HOST, LOOPBACK);
    configuration.set(TaskManagerOptions.BIND_HOST, LOOPBACK);
    configuration.set(TaskManagerOptions.HOST, LOOPBACK);
    configuration.set(RestOptions.ADDRESS, LOOPBACK);
    configuration.set(RestOptions.BIND_ADDRESS, LOOPBACK);
    configuration.set(RestOptions.BIND_PORT, "0");
    configuration.set(TaskManagerOptions.NUM_TASK_SLOTS, slots);
    MemorySize network = networkMemory(slots);
    configuration.set(TaskManagerOptions.NETWORK_MEMORY_MIN, network);
    configuration.set(TaskManagerOptions.NETWORK_MEMORY_MAX, network);
    configuration.set(TaskManagerOptions.MANAGED_MEMORY_SIZE, MemorySize.ofMebiBytes(256L * slots));
    // Both ends of a heartbeat are in this process; a missed one means only that a laptop slept.
    configuration.set(HeartbeatManagerOptions.HEARTBEAT_TIMEOUT, Duration.ofDays(30));
    // Each heartbeat leaves a cancelled timer on the heap until that timeout.
    configuration.set(HeartbeatManagerOptions.HEARTBEAT_INTERVAL, Duration.ofMinutes(5));
    configuration.set(CoreOptions.CHECK_LEAKED_CLASSLOADER, false);
    metrics = LocalMetrics.install(configuration);
    cluster =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(configuration)
                .setNumTaskManagers(1)
                .setNumSlotsPerTaskManager(slots)
                .setCommonBindAddress(LOOPBACK)
                .build());
    cluster.start();
  }

  /** Every pair of tasks needs buffers of its own. */
  private static MemorySize networkMemory(int slots) {
    return MemorySize.ofMebiBytes(16 + slots * slots / 2);
  }

  public LocalMetrics metrics() {
    return metrics;
  }

  /** Submits a job, and returns how it will end. */
  public CompletableFuture<JobResult> run(JobGraph graph) {
    return cluster
        .submitJob(graph)
        .thenCompose(submitted -> cluster.requestJobResult(graph.getJobID()));
  }

  CompletableFuture<String> stopWithSavepoint(JobID job, Path folder) {
    return cluster.stopWithSavepoint(
        job, Locations.url(folder), false, SavepointFormatType.CANONICAL);
  }

  /** Takes a checkpoint now, and returns its location. */
  public CompletableFuture<String> checkpoint(JobID job) {
    return cluster.triggerCheckpoint(job);
  }

  public CheckpointStatsSnapshot checkpoints(JobID job) {
    return requireNonNull(cluster.getExecutionGraph(job).join().getCheckpointStatsSnapshot());
  }

  public CompletableFuture<?> cancel(JobID job) {
    return cluster.cancelJob(job);
  }

  /** Leaves the cluster to the end of the process, since closing it waits for every task. */
  void abandon() {
    abandoned = true;
  }

  @Override
  public void close() throws Exception {
    if (!abandoned) {
      cluster.close();
    }
  }
}
