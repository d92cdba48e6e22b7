package dev.spca.benchmarks.batch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spca.batch.BatchSparsePca;
import dev.spca.benchmarks.NamedTable;
import dev.spca.benchmarks.Programs;
import dev.spca.cli.internal.local.TemporaryFolder;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.model.Components;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/**
 * The variance that the library keeps on held-out rows, beside two other methods with as many
 * loadings.
 */
public final class RealTables {

  private RealTables() {}

  public static void run(List<String> arguments, PrintStream out) throws Exception {
    List<NamedTable> choices = NamedTable.all(arguments);
    out.println(
        "| Table | `--max-features` | Loadings | spca | Truncated power | SparsePCA | Its loadings |\n|---|---|---|---|---|---|---|");
    for (NamedTable choice : choices) {
      compare(choice, out);
    }
  }

  private static void compare(NamedTable choice, PrintStream out) throws Exception {
    List<double[]> shuffled = Arrays.asList(choice.rows());
    Collections.shuffle(shuffled, new Random(1));
    double[][] rows = shuffled.toArray(double[][]::new);
    int fitted = 2 * rows.length / 3;
    for (int most : new int[] {5, 20, Integer.MAX_VALUE}) {
      SparseModel model =
          BatchSparsePca.builder()
              .components(choice.components())
              .standardize(choice.standardize())
              .maxFeatures(most)
              .build()
              .fit(Arrays.copyOf(rows, fitted));
      try (TemporaryFolder folder = TemporaryFolder.create()) {
        Path rowsFile = write(folder.path().resolve("rows"), scaled(rows, model));
        Path ours =
            write(
                folder.path().resolve("ours"),
                Components.loadings(model.features(), model.components()).data());
        python(
            out,
            choice.name() + " | " + (most == Integer.MAX_VALUE ? "none" : most),
            "" + model.features().size(),
            "" + fitted,
            rowsFile.toString(),
            ours.toString());
      }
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
}
