package dev.spca.formats.internal.registry;

import dev.spca.core.InvalidInputException;
import java.io.IOException;
import java.io.Serializable;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/**
 * What a job knows of its schema registry. The file of settings is read wherever a client opens, so
 * that its secrets are no part of the job, which Flink stores.
 */
public final class RegistryAccess implements Serializable {
  private static final long serialVersionUID = 1L;

  private final String urls;
  private final @Nullable String file;
  private final Properties fromKafka;

  /**
   * Reads and checks nothing yet.
   *
   * @param file a properties file, which wins over the registry's settings among {@code kafka}
   */
  public RegistryAccess(String urls, @Nullable Path file, Properties kafka) {
    this.urls = urls;
    this.file = file == null ? null : file.toAbsolutePath().toString();
    fromKafka = RegistrySettings.amongKafka(kafka);
  }

  public SchemaRegistry open() {
    Properties properties = new Properties();
    properties.putAll(fromKafka);
    if (file != null) {
      properties.putAll(RegistrySettings.withoutPrefix(read(file)));
    }
    return new SchemaRegistry(new RegistrySettings(urls, properties));
  }

  private static Properties read(String file) {
    Properties read = new Properties();
    try {
      read.load(new StringReader(Files.readString(Path.of(file)).replaceFirst("^\\uFEFF", "")));
    } catch (NoSuchFileException e) {
      throw new InvalidInputException("--schema-registry-config: there is no file " + file, e);
    } catch (IOException | IllegalArgumentException e) {
      throw new InvalidInputException(
          "--schema-registry-config: cannot read %s as UTF-8 properties (%s)".formatted(file, e),
          e);
    }
    return read;
  }
}
