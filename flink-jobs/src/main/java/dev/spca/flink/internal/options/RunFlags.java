package dev.spca.flink.internal.options;

import dev.spca.commandline.internal.files.Locations;
import dev.spca.commandline.internal.flags.Durations;
import dev.spca.commandline.internal.flags.KafkaFlags;
import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.job.Job;
import dev.spca.flink.internal.sink.Destination;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.ExternalizedCheckpointRetention;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.configuration.StateBackendOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Where a job's records and state go, and how wide it runs. */
public final class RunFlags {
  /** Where keyed state lives between checkpoints. */
  public enum Backend {
    HEAP,
    ROCKSDB
  }

  /** What runs a job. */
  public enum Runner {
    AUTO,
    DIRECT,
    FLINK
  }

  private static final Duration DEFAULT_INTERVAL = Duration.ofSeconds(1);

  /**
   * Every miss of the cache unpacks a key, which takes long with Flink's default, Snappy. Without a
   * filter, a lookup also unpacks some other key from each file that it tries.
   */
  private static final Map<String, String> ROCKSDB_DEFAULTS =
      Map.of(
          "state.backend.rocksdb.compression.per.level", "LZ4_COMPRESSION",
          "state.backend.rocksdb.use-bloom-filter", "true");

  @Mixin private KafkaFlags kafka = new KafkaFlags();

  @Option(
      names = "--output",
      paramLabel = "DIR",
      description =
          "Write estimates.jsonl, metrics.jsonl, scores.jsonl, incidents.jsonl and rejected.jsonl here, replacing an earlier run's; a local run adds loadings.csv and scores.csv.")
  private @Nullable Path output;

  @Option(
      names = "--json",
      description =
          "Print the final records as JSON Lines, and nothing else, on stdout. A penalty path's points come first.")
  private boolean json;

  @Option(
      names = "--runner",
      paramLabel = "auto|direct|flink",
      description =
          "Run in this process, or as a Flink job; the records are the same. Default: direct for one local file with no Kafka, state folder, sites or parallelism.")
  private Runner runner = Runner.AUTO;

  @Option(
      names = "--parallelism",
      paramLabel = "N",
      description =
          "Parallel tasks. It never changes the result, and one key or one file has one task. Default: 1, or the cluster's.")
  private @Nullable Integer parallelism;

  @Option(
      names = "--state-dir",
      paramLabel = "DIR",
      description =
          "Keep checkpoints here. The same command, started again, resumes from the newest.")
  private @Nullable String stateDir;

  @Option(
      names = "--state-backend",
      paramLabel = "heap|rocksdb",
      description = "Keep the keys' state in memory, or on disk. Default: heap, or the cluster's.")
  private @Nullable Backend backend;

  @Option(
      names = "--checkpoint-interval",
      paramLabel = "SECONDS",
      converter = Durations.Seconds.class,
      description =
          "Time between checkpoints; Kafka output is committed with each. A run on files with no state folder and no Kafka takes none. Default: 1, or the cluster's.")
  private @Nullable Duration interval;

  public KafkaFlags kafka() {
    return kafka;
  }

  public Runner runner() {
    return runner;
  }

  /** The first flag that only Flink can serve, if one is given. */
  public Optional<String> needOfFlink() {
    if (kafka.given()) {
      return Optional.of("--bootstrap-servers");
    }
    if (stateDir != null) {
      return Optional.of("--state-dir");
    }
    if (backend == Backend.ROCKSDB) {
      return Optional.of("--state-backend rocksdb");
    }
    return parallelism != null && parallelism > 1 ? Optional.of("--parallelism") : Optional.empty();
  }

  public boolean json() {
    return json;
  }

  public @Nullable String stateDir() {
    return stateDir;
  }

  public boolean hasDestination() {
    return output != null || kafka.given();
  }

  public Destination destination() {
    return new Destination(output, kafka.given() ? kafka.settings() : null, kafka.partitions());
  }

  /** These flags as Flink's settings, to lay over those that an environment already has. */
  public Configuration over(ReadableConfig existing) {
    Configuration flink = new Configuration();
    if (parallelism != null) {
      if (parallelism < 1 || parallelism > Job.MAX_PARALLELISM) {
        throw new InvalidInputException(
            "--parallelism must be from 1 to %d, not %d"
                .formatted(Job.MAX_PARALLELISM, parallelism));
      }
      flink.set(CoreOptions.DEFAULT_PARALLELISM, parallelism);
    }
    if (backend != null) {
      flink.set(StateBackendOptions.STATE_BACKEND, backend == Backend.HEAP ? "hashmap" : "rocksdb");
    }
    ROCKSDB_DEFAULTS.forEach(
        (key, value) -> {
          if (existing
              .getOptional(ConfigOptions.key(key).stringType().noDefaultValue())
              .isEmpty()) {
            flink.setString(key, value);
          }
        });
    if (interval != null && interval.toMillis() < 10) {
      throw new InvalidInputException("--checkpoint-interval must be at least 0.01 seconds");
    }
    if (interval != null
        || existing.getOptional(CheckpointingOptions.CHECKPOINTING_INTERVAL).isEmpty()) {
      flink.set(
          CheckpointingOptions.CHECKPOINTING_INTERVAL,
          interval != null ? interval : DEFAULT_INTERVAL);
    }
    if (stateDir != null) {
      flink.set(
          CheckpointingOptions.CHECKPOINTS_DIRECTORY,
          Locations.isUrl(stateDir) ? stateDir : Locations.url(Path.of(stateDir)));
      flink.set(
          CheckpointingOptions.EXTERNALIZED_CHECKPOINT_RETENTION,
          ExternalizedCheckpointRetention.RETAIN_ON_CANCELLATION);
    }
    return flink;
  }
}
