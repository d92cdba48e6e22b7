package dev.spca.flink.internal.job;

import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.runtime.Metrics;
import dev.spca.flink.internal.sink.Destination;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.core.execution.CheckpointingMode;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** A validated job, ready to be laid into any environment: a local one, or a cluster's. */
public interface Job {
  /** The group of the jobs' own Flink metrics, none of which is per key. */
  String METRIC_GROUP = Metrics.GROUP;

  /** Fixed for good: state is stored by key group. It divides evenly by most parallelisms. */
  int MAX_PARALLELISM = 720;

  String name();

  Identity identity();

  /** The task slots that it needs at a parallelism. */
  int slots(int parallelism);

  /** Whether its input can be read again after a failure, as a pipe's cannot. */
  boolean repeatable();

  /** Adds the job's operators and sinks. */
  void define(StreamExecutionEnvironment env, Destination destination);

  /** What every job needs of its environment, whatever the cluster's defaults. */
  static void prepare(StreamExecutionEnvironment env) {
    Configuration required = new Configuration();
    required.set(PipelineOptions.GENERIC_TYPES, false);
    required.set(PipelineOptions.AUTO_GENERATE_UIDS, false);
    required.set(PipelineOptions.OBJECT_REUSE, true);
    required.set(PipelineOptions.MAX_PARALLELISM, MAX_PARALLELISM);
    required.set(ExecutionOptions.RUNTIME_MODE, RuntimeExecutionMode.STREAMING);
    required.set(CheckpointingOptions.ENABLE_CHECKPOINTS_AFTER_TASKS_FINISH, true);
    env.configure(required);
    ReadableConfig given = env.getConfiguration();
    // Records that overtake a barrier would reorder a key's rows on rescaling, and split a round.
    if (given.get(CheckpointingOptions.ENABLE_UNALIGNED)
        || given.get(CheckpointingOptions.CHECKPOINTING_CONSISTENCY_MODE)
            != CheckpointingMode.EXACTLY_ONCE) {
      throw new InvalidInputException(
          "spca needs aligned, exactly-once checkpoints; unset %s and %s"
              .formatted(
                  CheckpointingOptions.ENABLE_UNALIGNED.key(),
                  CheckpointingOptions.CHECKPOINTING_CONSISTENCY_MODE.key()));
    }
  }
}
