package dev.spca.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.flink.Data;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * The packaged {@code spca} as a process of its own. Closing it kills it, as {@code kill -9} does.
 */
final class Launched implements AutoCloseable {

  private static final Path BUILT = Path.of("target/spca/bin/spca").toAbsolutePath();

  private final Process process;
  private final Path out;
  private final Path err;

  Launched(Path launcher, Path folder, Map<String, String> environment, List<String> arguments)
      throws IOException {
    out = Files.createTempFile(folder, "out", ".txt");
    err = Files.createTempFile(folder, "err", ".txt");
    ProcessBuilder builder =
        new ProcessBuilder(
            Stream.concat(Stream.of("sh", launcher.toString()), arguments.stream()).toList());
    builder
        .environment()
        .put("SPCA_JAVA_OPTS", "-XX:TieredStopAtLevel=1 -Djava.io.tmpdir=" + folder);
    builder.environment().putAll(environment);
    process =
        builder
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start();
  }

  static Launched in(Path folder, String... arguments) throws IOException {
    return from(BUILT, folder, arguments);
  }

  static Launched from(Path launcher, Path folder, String... arguments) throws IOException {
    return new Launched(launcher, folder, Map.of(), List.of(arguments));
  }

  static Launched with(Map<String, String> environment, Path folder, String... arguments)
      throws IOException {
    return new Launched(BUILT, folder, environment, List.of(arguments));
  }

  OutputStream stdin() {
    return process.getOutputStream();
  }

  String stdout() throws IOException {
    return Files.readString(out);
  }

  String stderr() throws IOException {
    return Files.readString(err);
  }

  /** Sends SIGTERM, which it takes as it takes Ctrl-C. */
  void askToStop() {
    process.toHandle().destroy();
  }

  void assertExits(int status) throws Exception {
    assertThat(process.waitFor(Data.PATIENCE.toSeconds(), TimeUnit.SECONDS)).as(stderr()).isTrue();
    assertThat(process.exitValue()).as(stderr()).isEqualTo(status);
    assertThat(stderr()).doesNotContain("\tat ");
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
