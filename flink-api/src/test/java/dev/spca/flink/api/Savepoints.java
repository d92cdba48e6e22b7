package dev.spca.flink.api;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.testkit.internal.fixtures.Nearly;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateRecoveryOptions;

/** The savepoints that releases wrote of {@link Pumps} at its stop. They are never changed. */
final class Savepoints {
  private Savepoints() {}

  static IntStream versions() {
    return IntStream.of(2, 3);
  }

  /** Settings that restore one. With {@code -Dspca.fixtures=VERSION} it is first written. */
  static Configuration of(int version, String name, Callable<String> writer) throws Exception {
    Path fixture = Path.of("src/test/resources/format-" + version, name).toAbsolutePath();
    if (version == Integer.getInteger("spca.fixtures", 0)) {
      Files.createDirectories(fixture);
      try (Stream<Path> files = Files.list(Path.of(URI.create(writer.call())))) {
        for (Path file : files.toList()) {
          Files.copy(file, fixture.resolve(file.getFileName()));
        }
      }
    }
    return new Configuration().set(StateRecoveryOptions.SAVEPOINT_PATH, fixture.toUri().toString());
  }

  /** What a restored job gave is some, but not all, of the end of an uninterrupted run. */
  static void assertEndsWith(int version, List<?> whole, List<?> restored) {
    assertThat(restored).isNotEmpty().hasSizeLessThan(whole.size());
    Nearly.requireEqual(
        restored, whole.subList(whole.size() - restored.size(), whole.size()), version);
  }
}
