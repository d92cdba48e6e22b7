package dev.spca.cli.monitoring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spca.flink.Data;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One of Prometheus's programs, on a free port of loopback. */
public final class Server implements AutoCloseable {
  private static final Pattern LISTENING =
      Pattern.compile("Listening on.*address=(127\\.0\\.0\\.1:[1-9]\\d*)");

  private final Process process;
  private final Path log;

  /** Skips the test where the program is not installed, except under CI. */
  public Server(Path folder, String program, String... flags) throws IOException {
    boolean installed =
        Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
            .anyMatch(each -> Files.isExecutable(Path.of(each, program)));
    assumeTrue(installed || System.getenv("CI") != null, program + " is not installed");
    log = folder.resolve(program + ".log");
    ProcessBuilder builder = new ProcessBuilder(program, "--web.listen-address=127.0.0.1:0");
    builder.command().addAll(List.of(flags));
    process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
  }

  /** Its host and port, once it listens. */
  public String address() {
    return await()
        .atMost(Data.PATIENCE)
        .failFast(() -> assertThat(process.isAlive()).as(Files.readString(log)).isTrue())
        .until(
            () -> LISTENING.matcher(Files.readString(log)).results().findFirst(),
            Optional::isPresent)
        .orElseThrow()
        .group(1);
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
