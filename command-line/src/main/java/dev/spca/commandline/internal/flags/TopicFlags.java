package dev.spca.commandline.internal.flags;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.registry.RegistryAccess;
import dev.spca.kafka.KafkaSettings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which topics hold the samples, and where their schemas are. */
public final class TopicFlags {
  @Option(
      names = "--samples-topic",
      paramLabel = "NAME",
      split = ",",
      description = "Read this topic, or these, in place of PREFIX.samples.")
  private List<String> topics = new ArrayList<>();

  @Option(
      names = "--schema-registry",
      paramLabel = "URL",
      description = "The schema registry of records in Avro or framed JSON.")
  private @Nullable String registry;

  @Option(
      names = "--schema-registry-config",
      paramLabel = "FILE",
      description = "The registry client's properties, such as those for its login and TLS.")
  private @Nullable Path registryConfig;

  /** Throws {@link InvalidInputException} if a flag is given that would have no effect. */
  public void validate(boolean readsTopic) {
    if (!readsTopic && (!topics.isEmpty() || registry != null)) {
      throw new InvalidInputException(
          (registry != null ? "--schema-registry" : "--samples-topic")
              + " is for reading a topic, and --input reads a file; give one of them");
    }
    if (registry == null && registryConfig != null) {
      throw new InvalidInputException("--schema-registry-config needs --schema-registry URL");
    }
  }

  /** In the order of their names, so that the order in which they are given does not matter. */
  public List<String> topics(KafkaSettings kafka) {
    return topics.isEmpty()
        ? List.of(kafka.topics().samples())
        : topics.stream().map(name -> checked(name.strip(), kafka)).distinct().sorted().toList();
  }

  /** The name, unless it cannot be that of a samples topic. */
  public static String checked(String topic, KafkaSettings kafka) {
    if (!topic.matches("(?!\\.\\.?$)[A-Za-z0-9._-]{1,249}")) {
      throw new InvalidInputException(
          "--samples-topic must be 1 to 249 letters, digits, dots, hyphens or underscores, not "
              + Texts.quote(topic));
    }
    if (topic.equals(kafka.topics().control())
        || (kafka.topics().all().contains(topic) && !topic.equals(kafka.topics().samples()))) {
      throw new InvalidInputException(
          "--samples-topic %s is a topic that the job writes; give another --topic-prefix"
              .formatted(topic));
    }
    return topic;
  }

  public @Nullable RegistryAccess registry(KafkaSettings kafka) {
    return registry == null
        ? null
        : new RegistryAccess(registry, registryConfig, kafka.clientProperties());
  }
}
