package dev.spca.benchmarks.service;

import static java.util.stream.Collectors.joining;

import dev.spca.benchmarks.NamedTable;
import dev.spca.benchmarks.Programs;
import dev.spca.cli.internal.local.TemporaryFolder;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Rows;
import dev.spca.testkit.internal.problems.Planted;
import java.io.IOException;
import java.io.PrintStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** Whole processes on files, timed from outside, beside scikit-learn's IncrementalPCA. */
public final class CommandSpeed {
  private static final int TURNS = 3;

  /** Takes a file, the components, and the rows in a batch, which is 0 for the default. */
  private static final String INCREMENTAL_PCA =
      """
      import sys, pandas
      from sklearn.decomposition import IncrementalPCA
      pca = IncrementalPCA(int(sys.argv[2]))
      size = int(sys.argv[3]) or 5 * pandas.read_csv(sys.argv[1], nrows=1).shape[1]
      for chunk in pandas.read_csv(sys.argv[1], chunksize=size * max(1, 4096 // size)):
          values = chunk.fillna(0).to_numpy(dtype=float)
          for first in range(0, len(values) - pca.n_components, size):
              pca.partial_fit(values[first:first + size])
      """;

  static final String HEADER =
      "| Table | Rows/s | Over IncrementalPCA in batches of 64 | In its default batches |\n|---|---|---|---|";

  private CommandSpeed() {}

  /** The named tables, or else a generated one. No row comes twice. */
  public static void files(List<String> arguments, PrintStream out) throws IOException {
    out.println(HEADER);
    if (arguments.isEmpty()) {
      compare("planted", new Planted(200, 1).next(384_000).toRows(), 2, false, out);
      return;
    }
    for (NamedTable table : NamedTable.all(arguments)) {
      compare(table.name(), table.rows(), table.components(), table.standardize(), out);
    }
  }

  /** Start-up is taken out by subtracting the time for the first sixth of the rows. */
  static void compare(
      String name, double[][] rows, int components, boolean standardize, PrintStream out)
      throws IOException {
    try (TemporaryFolder folder = TemporaryFolder.create()) {
      String first =
          write(folder.path().resolve("short.csv"), List.of(rows).subList(0, rows.length / 6));
      String all = write(folder.path().resolve("long.csv"), List.of(rows));
      List<Function<String, ProcessBuilder>> programs =
          List.of(
              file ->
                  Programs.spca(
                      "stream",
                      "--input",
                      file,
                      "--components=" + components,
                      "--standardize=" + standardize,
                      "--json"),
              file -> Programs.python(INCREMENTAL_PCA, file, "" + components, "64"),
              file -> Programs.python(INCREMENTAL_PCA, file, "" + components, "0"));
      double[][] seconds = new double[programs.size()][TURNS];
      for (int turn = 0; turn < TURNS; turn++) {
        for (int k = 0; k < programs.size(); k++) {
          seconds[k][turn] =
              Programs.seconds(programs.get(k).apply(all))
                  - Programs.seconds(programs.get(k).apply(first));
        }
      }
      double ours = Vectors.median(seconds[0]);
      out.printf(
          "| %s, %,d features, d = %d | %,.0f | %.1f× | %.1f× |%n",
          name,
          rows[0].length,
          components,
          (rows.length - rows.length / 6) / ours,
          Vectors.median(seconds[1]) / ours,
          Vectors.median(seconds[2]) / ours);
    }
  }

  public static void startup(PrintStream out) throws IOException {
    try (TemporaryFolder folder = TemporaryFolder.create()) {
      String file =
          write(folder.path().resolve("rows.csv"), List.of(new Planted(50, 1).next(1000).toRows()));
      double peer = medianSeconds(Programs.python(INCREMENTAL_PCA, file, "2", "64"));
      out.println("| Command | Seconds, median of 7 | Over a scikit-learn script |\n|---|---|---|");
      for (String command : List.of("stream", "fit")) {
        double ours = medianSeconds(Programs.spca(command, "--input", file, "--json"));
        out.printf("| `spca %s` | %.1f | %.1f× |%n", command, ours, ours / peer);
      }
    }
  }

  private static double medianSeconds(ProcessBuilder program) throws IOException {
    double[] times = new double[7];
    for (int i = 0; i < times.length; i++) {
      times[i] = Programs.seconds(program);
    }
    return Vectors.median(times);
  }

  /** Writes rows to seven digits, and returns the file's name. */
  static String write(Path file, List<double[]> rows) throws IOException {
    try (Writer text = Files.newBufferedWriter(file)) {
      text.write(String.join(",", Rows.positionalNames(rows.get(0).length)) + "\n");
      for (double[] row : rows) {
        text.write(line(row));
      }
    }
    return file.toString();
  }

  static String line(double[] row) {
    return Arrays.stream(row).mapToObj(CommandSpeed::cell).collect(joining(",", "", "\n"));
  }

  private static String cell(double value) {
    if (Double.isNaN(value)) {
      return "";
    }
    return value == (long) value ? Long.toString((long) value) : Float.toString((float) value);
  }
}
