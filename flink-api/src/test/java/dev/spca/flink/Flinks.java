package dev.spca.flink;

import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** A real Flink mini-cluster that the tests of one JVM share. */
public final class Flinks {

  public static final Duration PATIENCE = Duration.ofMinutes(2);

  private static final MiniCluster CLUSTER = start();

  private Flinks() {}

  /** A submitted job. Closing it cancels it, if it still runs. */
  public record Running(JobID id, CompletableFuture<JobResult> result) implements AutoCloseable {
    /** Waits for its end, and throws what it failed with. */
    public void finish() throws Exception {
      result
          .get(PATIENCE.toSeconds(), TimeUnit.SECONDS)
          .toJobExecutionResult(Flinks.class.getClassLoader());
    }

    public String stopWithSavepoint(Path folder) throws Exception {
      return CLUSTER
          .stopWithSavepoint(id, folder.toUri().toString(), false, SavepointFormatType.CANONICAL)
          .get();
    }

    @Override
    public void close() {
      CLUSTER.cancelJob(id).handle((done, gone) -> done).join();
      result.join();
    }
  }

  /** An environment that does not restart a job, unless the settings say so. */
  public static StreamExecutionEnvironment environment(Configuration settings) {
    Configuration all =
        new Configuration()
            .set(RestartStrategyOptions.RESTART_STRATEGY, "none")
            .set(CoreOptions.DEFAULT_PARALLELISM, 1);
    all.addAll(settings);
    return new StreamExecutionEnvironment(all);
  }

  public static Running submit(StreamExecutionEnvironment env) {
    JobGraph graph = env.getStreamGraph().getJobGraph();
    CLUSTER.submitJob(graph).join();
    return new Running(graph.getJobID(), CLUSTER.requestJobResult(graph.getJobID()));
  }

  private static MiniCluster start() {
    Configuration settings =
        new Configuration()
            .set(RestOptions.BIND_PORT, "0")
            .set(RestOptions.BIND_ADDRESS, "127.0.0.1")
            .set(JobManagerOptions.BIND_HOST, "127.0.0.1");
    MiniCluster cluster =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(settings)
                .setNumSlotsPerTaskManager(6)
                .setCommonBindAddress("127.0.0.1")
                .build());
    try {
      cluster.start();
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
    return cluster;
  }
}
