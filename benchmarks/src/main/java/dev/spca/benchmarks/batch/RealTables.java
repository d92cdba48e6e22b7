package dev.spca.benchmarks.batch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spca.batch.BatchSparsePca;
import dev.spca.batch.Dataset;
import dev.spca.benchmarks.NamedTable;
import dev.spca.benchmarks.Programs;
import dev.spca.cli.internal.local.TemporaryFolder;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Components;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The library at its defaults beside scikit-learn, on the tables of a folder. */
public final class RealTables {
  private static final int TIMED_FITS = 3;

  private RealTables() {}

  public static void run(List<String> arguments, PrintStream out) throws Exception {
    List<NamedTable> choices = NamedTable.all(arguments);
    out.println("| Table | Program | Non-zeros | Variance kept | Seconds |\n|---|---|---|---|---|");
    for (NamedTable choice : choices) {
      compare(choice, out);
    }
  }

  private static void compare(NamedTable choice, PrintStream out) throws Exception {
    double[][] rows = choice.rows();
    Dataset table = Dataset.of(rows);
    BatchSparsePca pca =
        BatchSparsePca.builder()
            .components(choice.components())
            .standardize(choice.standardize())
            .build();
    SparseModel model = pca.fit(table); // untimed: it loads ND4J, and the compiler starts on it
    double[] seconds = new double[TIMED_FITS];
    for (int i = 0; i < seconds.length; i++) {
      long start = processNanos();
      model = pca.fit(table);
      seconds[i] = (processNanos() - start) / 1e9;
    }
    try (TemporaryFolder folder = TemporaryFolder.create()) {
      Path rowsFile = write(folder.path().resolve("rows"), scaled(rows, model));
      Path ours =
          write(
              folder.path().resolve("ours"),
              Components.loadings(model.features(), model.components()).data());
      python(
          out,
          choice.name(),
          "" + model.features().size(),
          "" + Vectors.median(seconds),
          rowsFile.toString(),
          ours.toString());
    }
  }

  /** The rows as the model sees them, one after another, with the mean for a missing value. */
  private static double[] scaled(double[][] rows, SparseModel model) {
    int width = model.features().size();
    double[] center = model.center();
    double[] scale = model.scale();
    double[] values = new double[rows.length * width];
    for (int i = 0; i < values.length; i++) {
      int j = i % width;
      double value = rows[i / width][j];
      values[i] = Double.isNaN(value) ? 0 : (value - center[j]) / scale[j];
    }
    return values;
  }

  private static Path write(Path file, double[] values) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(Math.multiplyExact(values.length, Double.BYTES));
    bytes.asDoubleBuffer().put(values);
    return Files.write(file, bytes.array());
  }

  private static void python(PrintStream out, String... arguments) throws IOException {
    try (InputStream script =
        requireNonNull(RealTables.class.getResourceAsStream("scikit_learn.py"))) {
      out.print(
          Programs.output(Programs.python(new String(script.readAllBytes(), UTF_8), arguments)));
    }
  }

  /** Of all threads, so that the collector's and the compiler's work counts against us. */
  private static long processNanos() {
    return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos();
  }
}
