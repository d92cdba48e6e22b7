package dev.spca.kafka;

import dev.spca.core.InvalidInputException;
import java.io.IOException;
import java.io.Serializable;
import java.io.StringReader;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Where the brokers are, which topics to use, and how to log in. Immutable. */
public final class KafkaSettings implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final Pattern ADDRESS =
      Pattern.compile("(?:\\w+://)?(?:[\\w.-]+|\\[[\\w:.%]+]):(\\d{1,5})");
  private static final int HIGHEST_PORT = 65_535;

  private final String bootstrapServers;
  private final Topics topics;
  private final Map<String, String> properties;

  private KafkaSettings(String bootstrapServers, Topics topics, Map<String, String> properties) {
    this.bootstrapServers = bootstrapServers;
    this.topics = topics;
    this.properties = Map.copyOf(properties);
  }

  /**
   * The default topics, without TLS or a login.
   *
   * @param bootstrapServers one or more of HOST:PORT, separated by commas
   */
  public static KafkaSettings of(String bootstrapServers) {
    for (String server : bootstrapServers.split(",", -1)) {
      Matcher address = ADDRESS.matcher(server.strip());
      if (!address.matches() || Integer.parseInt(address.group(1)) > HIGHEST_PORT) {
        throw new InvalidInputException(
            "bootstrap-servers must be HOST:PORT, such as localhost:9092, not '%s'"
                .formatted(server.replaceFirst(".*@", "…@")));
      }
    }
    return new KafkaSettings(bootstrapServers, Topics.defaults(), Map.of());
  }

  public KafkaSettings withTopics(Topics newTopics) {
    return new KafkaSettings(bootstrapServers, newTopics, properties);
  }

  /** Adds Kafka client properties, such as {@code security.protocol}. */
  public KafkaSettings withProperties(Map<String, String> added) {
    Map<String, String> merged = new HashMap<>(properties);
    merged.putAll(added);
    return new KafkaSettings(bootstrapServers, topics, merged);
  }

  /**
   * Adds the client properties of a Java properties file, which is read now. References to Kafka's
   * config providers stay as they are, and each client resolves them where it runs.
   */
  public KafkaSettings withConfigFile(Path file) {
    Properties loaded = new Properties();
    try {
      loaded.load(new StringReader(Files.readString(file).replaceFirst("^\\uFEFF", "")));
    } catch (NoSuchFileException e) {
      throw new InvalidInputException("kafka-config: there is no file " + file, e);
    } catch (CharacterCodingException e) {
      throw new InvalidInputException("kafka-config: save " + file + " as UTF-8", e);
    } catch (IOException | IllegalArgumentException e) {
      throw new InvalidInputException("kafka-config: cannot read %s (%s)".formatted(file, e), e);
    }
    return withProperties(
        loaded.stringPropertyNames().stream()
            .collect(Collectors.toMap(name -> name, loaded::getProperty)));
  }

  public String bootstrapServers() {
    return bootstrapServers;
  }

  public Topics topics() {
    return topics;
  }

  /** A new copy of the properties for any Kafka client. It holds the secrets: do not log it. */
  public Properties clientProperties() {
    Properties copy = new Properties();
    copy.putAll(properties);
    copy.setProperty("bootstrap.servers", bootstrapServers);
    return copy;
  }

  /** Shows no property, not even by name: a mistyped line puts its secret in the name. */
  @Override
  public String toString() {
    return "Kafka at %s, topics %s.*".formatted(bootstrapServers, topics.prefix());
  }
}
