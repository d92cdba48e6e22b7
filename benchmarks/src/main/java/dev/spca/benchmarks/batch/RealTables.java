package dev.spca.benchmarks.batch;

import static java.util.Objects.requireNonNull;

import dev.spca.batch.BatchSparsePca;
import dev.spca.batch.Dataset;
import dev.spca.benchmarks.Benchmarks;
import dev.spca.cli.internal.local.TemporaryFolder;
import dev.spca.core.InvalidInputException;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Components;
import dev.spca.flink.internal.runtime.Locations;
import dev.spca.formats.internal.sample.FeatureMatcher;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.table.TableOptions;
import dev.spca.formats.internal.table.TableReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The library at its defaults beside scikit-learn, on the tables of a folder. */
public final class RealTables {
  public static final String ARGUMENTS = "FOLDER TABLE:COMPONENTS[:std]...";

  private static final Pattern CHOICE = Pattern.compile("(.+):([1-9]\\d{0,3})(:std)?");
  private static final int TIMED_FITS = 3;

  private record Choice(String name, Path file, int components, boolean standardize) {}

  private RealTables() {}

  public static void run(List<String> arguments, PrintStream out) throws Exception {
    if (arguments.size() < 2) {
      throw new InvalidInputException("give " + ARGUMENTS + ", as in: data digits:5 stocks:8:std");
    }
    List<Choice> choices =
        arguments.stream().skip(1).map(text -> choice(Path.of(arguments.get(0)), text)).toList();
    out.println("| Table | Program | Non-zeros | Variance kept | Seconds |\n|---|---|---|---|---|");
    for (Choice choice : choices) {
      compare(choice, out);
    }
  }

  private static Choice choice(Path folder, String text) {
    Matcher parts = CHOICE.matcher(text);
    if (!parts.matches()) {
      throw new InvalidInputException(text + " is not TABLE:COMPONENTS or TABLE:COMPONENTS:std");
    }
    String name = parts.group(1);
    Path file =
        Stream.of("", ".csv", ".csv.gz")
            .map(ending -> folder.resolve(name + ending))
            .filter(Files::isRegularFile)
            .findFirst()
            .orElseThrow(
                () ->
                    new InvalidInputException(
                        folder + " has no " + name + ", " + name + ".csv or " + name + ".csv.gz"));
    return new Choice(name, file, Integer.parseInt(parts.group(2)), parts.group(3) != null);
  }

  private static void compare(Choice choice, PrintStream out) throws Exception {
    double[][] rows = read(choice.file());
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

  private static double[][] read(Path file) throws IOException {
    List<double[]> rows = new ArrayList<>();
    TableOptions options = TableOptions.defaults();
    options =
        options.withSamples(options.samples().withFeatureLimit(SampleOptions.BATCH_FEATURE_LIMIT));
    FeatureMatcher matcher = new FeatureMatcher();
    try (TableReader table = Locations.openTable(file.toString(), options, false)) {
      for (Parsed row = table.next(); row != null; row = table.next()) {
        Parsed matched =
            row instanceof Sample sample ? matcher.match(sample, table.features()) : row;
        if (matched instanceof Rejection bad) {
          throw new InvalidInputException(bad.origin() + ": " + bad.reason());
        }
        rows.add(((Sample) matched).values());
      }
    }
    return rows.toArray(double[][]::new);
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

  private static void python(PrintStream out, String... arguments) throws Exception {
    ProcessBuilder builder =
        new ProcessBuilder(
                Stream.concat(Stream.of(Benchmarks.PYTHON, "-"), Stream.of(arguments)).toList())
            .redirectError(ProcessBuilder.Redirect.INHERIT);
    builder
        .environment()
        .putAll(Map.of("OPENBLAS_NUM_THREADS", "1", "OMP_NUM_THREADS", "1", "PYTHONUTF8", "1"));
    Process process = builder.start();
    try (InputStream script =
            requireNonNull(RealTables.class.getResourceAsStream("scikit_learn.py"));
        OutputStream in = process.getOutputStream()) {
      script.transferTo(in);
    }
    process.getInputStream().transferTo(out);
    if (process.waitFor() != 0) {
      throw new IllegalStateException(Benchmarks.PYTHON + " failed; it needs python3-sklearn");
    }
  }

  /** Of all threads, so that the collector's and the compiler's work counts against us. */
  private static long processNanos() {
    return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos();
  }
}
