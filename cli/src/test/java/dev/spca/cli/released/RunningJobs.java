package dev.spca.cli.released;

import dev.spca.flink.JobMainCluster;
import dev.spca.flink.Resumed;
import dev.spca.kafka.Topics;
import dev.spca.testkit.internal.broker.SharedBroker;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.MetricOptions;
import org.apache.flink.core.memory.DataInputViewStreamWrapper;
import org.apache.flink.runtime.checkpoint.Checkpoints;
import org.apache.flink.runtime.checkpoint.OperatorState;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.KeyGroupsStateHandle;
import org.apache.flink.runtime.state.KeyedBackendSerializationProxy;
import org.apache.flink.runtime.state.KeyedStateHandle;
import org.apache.flink.runtime.state.OperatorStateHandle;
import org.apache.flink.streaming.api.graph.StreamGraph;
import org.apache.flink.streaming.api.graph.StreamNode;
import org.apache.kafka.clients.admin.Admin;

/**
 * The names that real jobs leave behind: in the broker, in a folder, in metrics and in savepoints.
 */
final class RunningJobs {
  private final List<String> facts = new ArrayList<>();
  private final JobMainCluster cluster;
  private final Path folder;

  private RunningJobs(JobMainCluster cluster, Path folder) {
    this.cluster = cluster;
    this.folder = folder;
  }

  static List<String> facts(Path folder) throws Exception {
    Configuration settings = new Configuration();
    MetricOptions.forReporter(settings, "names")
        .set(MetricOptions.REPORTER_FACTORY_CLASS, CounterNames.class.getName());
    try (JobMainCluster cluster = new JobMainCluster(settings, 2)) {
      return new RunningJobs(cluster, folder)
          .run(SharedBroker.withPrefix(Topics.DEFAULT_PREFIX).bootstrapServers());
    }
  }

  private List<String> run(String servers) throws Exception {
    String input = "--input=" + Resumed.csv(folder.resolve("rows.csv"), Resumed.rows(180, 6, 1));
    Path output = folder.resolve("output");

    cluster.finish(start("stream", input, "--output=" + output));
    try (Stream<Path> files = Files.list(output)) {
      files.forEach(file -> facts.add("file " + file.getFileName()));
    }

    stop("stream", start("stream", "--bootstrap-servers=" + servers, "--output=" + output));
    try (Admin admin = Admin.create(Map.of("bootstrap.servers", servers))) {
      admin.listTopics().names().get().stream()
          .filter(topic -> topic.startsWith(Topics.DEFAULT_PREFIX + "."))
          .forEach(topic -> facts.add("topic " + topic));
    }

    // It has every kind of operator, and it cannot meet its tolerance before it is stopped.
    stop(
        "fit",
        start(
            "fit",
            input,
            "--output=" + output,
            "--algorithm=thanos",
            "--sites=9",
            "--tolerance=1e-14",
            "--max-rounds=1000000000"));

    CounterNames.SEEN.forEach(name -> facts.add("counter " + name));
    return facts;
  }

  private JobID start(String... arguments) throws Exception {
    StreamGraph graph = JobMainCluster.graph(new Configuration(), List.of(arguments));
    for (StreamNode node : graph.getStreamNodes()) {
      facts.add(arguments[0] + " operator " + node.getTransformationUID());
    }
    return cluster.submit(graph);
  }

  private void stop(String command, JobID job) throws Exception {
    Path savepoint = cluster.stop(job, folder);
    byte[] metadata = Files.readAllBytes(savepoint.resolve("_metadata"));
    for (OperatorState operator :
        Checkpoints.loadCheckpointMetadata(
                new DataInputStream(new ByteArrayInputStream(metadata)),
                getClass().getClassLoader(),
                savepoint.toUri().toString())
            .getOperatorStates()) {
      String name = command + " operator " + operator.getOperatorUid().orElseThrow();
      for (OperatorSubtaskState task : operator.getStates()) {
        facts.add(name + " has " + operator.getMaxParallelism() + " key groups");
        describe(task).forEach(state -> facts.add(name + " keeps " + state));
      }
    }
  }

  private List<String> describe(OperatorSubtaskState task) throws IOException {
    List<String> states = new ArrayList<>();
    for (OperatorStateHandle handle : task.getManagedOperatorState()) {
      handle
          .getStateNameToPartitionOffsets()
          .forEach((name, state) -> states.add(name + " as " + state.getDistributionMode()));
    }
    for (KeyedStateHandle handle : task.getManagedKeyedState()) {
      try (InputStream in = ((KeyGroupsStateHandle) handle).openInputStream()) {
        var header = new KeyedBackendSerializationProxy<String>(getClass().getClassLoader());
        header.read(new DataInputViewStreamWrapper(in));
        for (var state : header.getStateMetaInfoSnapshots()) {
          states.add(state.getName() + " by key");
          var serializer = state.getTypeSerializerSnapshot("VALUE_SERIALIZER");
          Stream.of(serializer.getClass(), serializer.restoreSerializer().getClass())
              .map(Class::getName)
              .filter(type -> type.startsWith("dev.spca."))
              .forEach(type -> states.add(state.getName() + " through " + type));
        }
      }
    }
    return states;
  }
}
