package dev.spca.benchmarks.chaos;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Starts the built {@code spca} command, each time with a log of its own. */
final class Launcher implements AutoCloseable {
  /** The process is Java itself, since the script ends in exec. */
  record Launched(Process process, Path log) {
    void requireAlive() {
      if (!process.isAlive()) {
        throw new IllegalStateException(
            "spca ended by itself with status %d; see %s".formatted(process.exitValue(), log));
      }
    }
  }

  private final Path home;
  private final Path logs;
  private final List<Process> started = new ArrayList<>();

  Launcher(Path home, Path logs) {
    this.home = home;
    this.logs = logs;
  }

  Launched start(List<String> arguments) throws IOException {
    List<String> command = new ArrayList<>(List.of("sh", home.resolve("bin/spca").toString()));
    command.addAll(arguments);
    Path log = logs.resolve("%03d-%s.log".formatted(started.size(), arguments.get(0)));
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
    // No process lives long enough for the optimising compiler, or to clear its temporary files.
    builder.environment().put("SPCA_JAVA_OPTS", "-XX:TieredStopAtLevel=1 -Djava.io.tmpdir=" + logs);
    Process process = builder.start();
    started.add(process);
    return new Launched(process, log);
  }

  @Override
  public void close() {
    // Java waits by process id, and that of one which has ended may be in use again.
    started.stream()
        .filter(Process::isAlive)
        .forEach(process -> process.destroyForcibly().onExit().join());
  }
}
