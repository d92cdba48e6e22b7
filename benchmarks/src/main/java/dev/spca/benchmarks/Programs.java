package dev.spca.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Starts the programs that the benchmarks time, each with one thread of BLAS. */
public final class Programs {
  /** Debian's, for which its python3-sklearn and python3-pandas are installed. */
  private static final String PYTHON = "/usr/bin/python3";

  private Programs() {}

  /** The checkout that benchmarks/run was started from. */
  public static Path root() {
    return Path.of(System.getProperty("spca.root", "."));
  }

  public static ProcessBuilder spca(String... arguments) {
    return command(List.of(root().resolve("spca").toString()), arguments);
  }

  public static ProcessBuilder python(String script, String... arguments) {
    return command(List.of(PYTHON, "-c", script), arguments);
  }

  private static ProcessBuilder command(List<String> program, String... arguments) {
    ProcessBuilder builder = new ProcessBuilder(new ArrayList<>(program));
    builder.command().addAll(List.of(arguments));
    builder
        .environment()
        .putAll(Map.of("OPENBLAS_NUM_THREADS", "1", "OMP_NUM_THREADS", "1", "PYTHONUTF8", "1"));
    return builder;
  }

  /** Runs a program to its end, and returns what it printed. */
  public static String output(ProcessBuilder builder) throws IOException {
    Path errors = Files.createTempFile("spca-benchmark", null);
    try {
      Process process = builder.redirectError(errors.toFile()).start();
      String printed = new String(process.getInputStream().readAllBytes(), UTF_8);
      if (process.onExit().join().exitValue() != 0) {
        throw new IllegalStateException(
            builder.command().get(0) + " failed: " + Files.readString(errors));
      }
      return printed;
    } finally {
      Files.delete(errors);
    }
  }

  public static double seconds(ProcessBuilder builder) throws IOException {
    long start = System.nanoTime();
    output(builder);
    return (System.nanoTime() - start) / 1e9;
  }
}
