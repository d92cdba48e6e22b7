package dev.spca.benchmarks.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.benchmarks.Benchmarks;
import dev.spca.cli.internal.local.TemporaryFolder;
import dev.spca.core.internal.linalg.Vectors;
import java.io.PrintStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Whole processes, timed from outside. */
public final class CommandSpeed {
  private static final int SHORT_ROWS = 64_000;
  private static final int TIMES = 12;

  /** Debian's Python, for its python3-sklearn and python3-pandas. */
  private static final String INCREMENTAL_PCA =
      """
      import sys, pandas
      from sklearn.decomposition import IncrementalPCA
      pca, size = IncrementalPCA(n_components=2), int(sys.argv[2])
      for chunk in pandas.read_csv(sys.argv[1], chunksize=64 * size):
          values = chunk.to_numpy()
          for first in range(0, len(values), size):
              pca.partial_fit(values[first:first + size])
      """;

  private CommandSpeed() {}

  /** Start-up is taken out by subtracting the time for a short file from that for a long one. */
  public static void files(PrintStream out) throws Exception {
    try (TemporaryFolder folder = TemporaryFolder.create()) {
      String small = Samples.csv(folder.path().resolve("short.csv"), 200, SHORT_ROWS, 1).toString();
      String large =
          Samples.csv(folder.path().resolve("long.csv"), 200, SHORT_ROWS, TIMES).toString();
      Map<String, Function<String, ProcessBuilder>> programs = new LinkedHashMap<>();
      programs.put("`spca stream`", file -> spca("stream", "--input", file, "--json"));
      programs.put(
          "IncrementalPCA, batches of 64",
          file -> new ProcessBuilder(Benchmarks.PYTHON, "-c", INCREMENTAL_PCA, file, "64"));
      programs.put(
          "IncrementalPCA, batches of 1,000 (its default)",
          file -> new ProcessBuilder(Benchmarks.PYTHON, "-c", INCREMENTAL_PCA, file, "1000"));
      out.println("| Program | Rows/s | spca is faster by |\n|---|---|---|");
      double ours = 0;
      for (Map.Entry<String, Function<String, ProcessBuilder>> program : programs.entrySet()) {
        double[] rates = new double[3];
        for (int i = 0; i < rates.length; i++) {
          rates[i] =
              SHORT_ROWS
                  * (TIMES - 1)
                  / (seconds(program.getValue().apply(large))
                      - seconds(program.getValue().apply(small)));
        }
        double rate = Vectors.median(rates);
        ours = ours == 0 ? rate : ours;
        out.printf("| %s | %,.0f | %.1f× |%n", program.getKey(), rate, ours / rate);
      }
    }
  }

  public static void startup(PrintStream out) throws Exception {
    try (TemporaryFolder folder = TemporaryFolder.create()) {
      String file = Samples.csv(folder.path().resolve("rows.csv"), 50, 1000, 1).toString();
      out.println("| Command | Seconds, median of 7 |\n|---|---|");
      for (String command : List.of("stream", "fit")) {
        double[] times = new double[7];
        for (int i = 0; i < times.length; i++) {
          times[i] = seconds(spca(command, "--input", file, "--json"));
        }
        out.printf("| `spca %s` | %.1f |%n", command, Vectors.median(times));
      }
    }
  }

  static ProcessBuilder spca(String... arguments) {
    ProcessBuilder builder = new ProcessBuilder(Benchmarks.root().resolve("spca").toString());
    builder.command().addAll(List.of(arguments));
    return builder;
  }

  static double seconds(ProcessBuilder builder) throws Exception {
    builder.environment().put("OPENBLAS_NUM_THREADS", "1");
    long start = System.nanoTime();
    Process process = builder.redirectOutput(ProcessBuilder.Redirect.DISCARD).start();
    String said = new String(process.getErrorStream().readAllBytes(), UTF_8);
    if (process.waitFor() != 0) {
      throw new IllegalStateException(builder.command().get(0) + " failed: " + said);
    }
    return (System.nanoTime() - start) / 1e9;
  }
}
