package dev.spca.commandline.internal.flags;

import dev.spca.core.InvalidInputException;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.Topics;
import dev.spca.kafka.internal.TopicAdmin;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** How to reach Kafka. */
public final class KafkaFlags {
  @Option(
      names = "--bootstrap-servers",
      paramLabel = "HOST:PORT",
      description = "The Kafka brokers, separated by commas.")
  private @Nullable String bootstrapServers;

  @Option(
      names = "--topic-prefix",
      paramLabel = "NAME",
      description =
          "The topics are NAME.samples, NAME.estimates and so on; one online job runs under each prefix. Default: ${DEFAULT-VALUE}.")
  private String topicPrefix = Topics.DEFAULT_PREFIX;

  @Option(
      names = "--kafka-config",
      paramLabel = "FILE",
      description = "Kafka client properties, such as those for TLS and SASL.")
  private @Nullable Path configFile;

  @Option(
      names = "--partitions",
      paramLabel = "N",
      description = "Partitions for the topics that have to be created. Default: ${DEFAULT-VALUE}.")
  private int partitions = TopicAdmin.DEFAULT_PARTITIONS;

  /** Takes --partitions away from a command that only reads. */
  public static final class CreatesNoTopics implements CommandLine.IModelTransformer {
    @Override
    public CommandSpec transform(CommandSpec command) {
      command.remove(command.findOption("--partitions"));
      return command;
    }
  }

  public boolean given() {
    return bootstrapServers != null;
  }

  /** Throws {@link InvalidInputException} unless brokers were {@link #given}. */
  public KafkaSettings settings() {
    return configFile == null ? withoutConfig() : withoutConfig().withConfigFile(configFile);
  }

  /** The same without reading any file. */
  public KafkaSettings withoutConfig() {
    if (bootstrapServers == null) {
      throw new InvalidInputException(
          "--bootstrap-servers is needed, such as 127.0.0.1:9092; 'spca broker' starts a local one");
    }
    return KafkaSettings.of(bootstrapServers).withTopics(new Topics(topicPrefix));
  }

  public int partitions() {
    if (partitions < 1) {
      throw new InvalidInputException("--partitions must be at least 1, not " + partitions);
    }
    return partitions;
  }
}
