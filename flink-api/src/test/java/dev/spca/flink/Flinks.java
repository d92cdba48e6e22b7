package dev.spca.flink;

import dev.spca.flink.internal.options.CommandLines;
import dev.spca.flink.internal.options.JobFlags;
import dev.spca.flink.internal.runtime.Destination;
import dev.spca.flink.internal.runtime.Locations;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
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
import picocli.CommandLine;

/** A real Flink mini-cluster that the tests of this module share. */
public final class Flinks {

  private static final MiniCluster CLUSTER = start();

  private Flinks() {}

  /** A submitted job. Closing it cancels it, if it still runs. */
  public record Running(JobID id, CompletableFuture<JobResult> result) implements AutoCloseable {
    /** Waits for its end, and throws what it failed with. */
    public void finish() throws Exception {
      result
          .get(Data.PATIENCE.toSeconds(), TimeUnit.SECONDS)
          .toJobExecutionResult(Flinks.class.getClassLoader());
    }

    public String stopWithSavepoint(Path folder) throws Exception {
      return CLUSTER
          .stopWithSavepoint(id, Locations.url(folder), false, SavepointFormatType.CANONICAL)
          .get();
    }

    @Override
    public void close() {
      CLUSTER.cancelJob(id).handle((done, gone) -> done).join();
      result.join();
    }
  }

  /** Runs {@code stream}, {@code fit} or {@code cca} with flags, as the cluster's jar would. */
  public static Running run(JobFlags flags, Configuration settings, String... arguments)
      throws IOException {
    return run(flags, settings, UnaryOperator.identity(), arguments);
  }

  public static Running run(
      JobFlags flags,
      Configuration settings,
      UnaryOperator<Destination> redirect,
      String... arguments)
      throws IOException {
    CommandLines.configure(new CommandLine(flags)).parseArgs(arguments);
    StreamExecutionEnvironment env = environment(settings);
    env.configure(flags.run().over(settings));
    flags.job().define(env, redirect.apply(flags.run().destination()));
    return submit(env);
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
