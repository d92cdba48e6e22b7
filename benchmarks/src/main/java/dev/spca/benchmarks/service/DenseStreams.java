package dev.spca.benchmarks.service;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.spca.benchmarks.Benchmarks;
import dev.spca.benchmarks.NamedTable;
import dev.spca.cli.internal.local.TemporaryFolder;
import dev.spca.core.OnlineSparsePca;
import dev.spca.core.internal.model.Rows;
import java.io.IOException;
import java.io.PrintStream;
import java.io.Writer;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Real tables, repeated into long streams, beside IncrementalPCA. As with a generated file, a short
 * stream's time is subtracted from a long one's.
 */
public final class DenseStreams {
  private static final int SHORT_ROWS = 64_000;
  private static final int LONG_ROWS = 256_000;

  /** IncrementalPCA costs the same for every batch, so fewer rows show its rate. */
  private static final int PEER_ROWS = 32_000;

  /** Prints the seconds to parse a row, and to learn one in batches of 64 and of the default. */
  private static final String INCREMENTAL_PCA =
      """
      import sys, time, numpy, pandas
      from sklearn.decomposition import IncrementalPCA
      start = time.process_time()
      rows = pandas.read_csv(sys.argv[1], nrows=int(sys.argv[2])).to_numpy(dtype=float)
      print((time.process_time() - start) / len(rows))
      rows = numpy.nan_to_num(rows - numpy.nanmean(rows, axis=0), copy=False)
      if sys.argv[4] == "true":
          rows /= numpy.maximum(rows.std(axis=0), 1e-300)
      rows = numpy.ascontiguousarray(rows)
      for size in (64, min(5 * rows.shape[1], len(rows))):
          pca, used = IncrementalPCA(int(sys.argv[3])), len(rows) // size * size
          start = time.process_time()
          for first in range(0, used, size):
              pca.partial_fit(rows[first:first + size])
          print((time.process_time() - start) / used)
      """;

  /** Seconds for each row. */
  private record Peer(double parsing, double smallBatches, double defaultBatches) {}

  private DenseStreams() {}

  public static void run(List<String> arguments, PrintStream out) throws Exception {
    List<NamedTable> tables = NamedTable.all(arguments);
    out.println(
        "| Table | Rows from | Rows/s | IncrementalPCA, batches of 64 | Ratio | Its default batches | Ratio |\n|---|---|---|---|---|---|---|");
    for (NamedTable table : tables) {
      compare(table, out);
    }
  }

  private static void compare(NamedTable table, PrintStream out) throws Exception {
    double[][] rows = table.rows();
    String name =
        "%s, %,d features, d = %d".formatted(table.name(), rows[0].length, table.components());
    try (TemporaryFolder folder = TemporaryFolder.create()) {
      Path small = write(folder.path().resolve("short.csv"), rows, SHORT_ROWS);
      Path large = write(folder.path().resolve("long.csv"), rows, LONG_ROWS);
      double inMemory = inMemory(table, rows);
      Peer peer = peer(table, small);
      show(out, name, "Memory", inMemory, peer.smallBatches, peer.defaultBatches);
      double fromFile = (stream(table, large) - stream(table, small)) / (LONG_ROWS - SHORT_ROWS);
      show(
          out,
          "",
          "A CSV file",
          fromFile,
          peer.parsing + peer.smallBatches,
          peer.parsing + peer.defaultBatches);
    }
  }

  private static void show(
      PrintStream out, String table, String source, double ours, double small, double usual) {
    out.printf(
        "| %s | %s | %,.0f | %,.0f | %.1f× | %,.0f | %.1f× |%n",
        table, source, 1 / ours, 1 / small, small / ours, 1 / usual, usual / ours);
  }

  /** The learning thread's processor seconds for each row after those of the short stream. */
  private static double inMemory(NamedTable table, double[][] rows) {
    OnlineSparsePca learner =
        OnlineSparsePca.builder()
            .components(table.components())
            .standardize(table.standardize())
            .build();
    for (int i = 0; i < SHORT_ROWS; i++) {
      learner.update(rows[i % rows.length]);
    }
    long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    for (int i = SHORT_ROWS; i < LONG_ROWS; i++) {
      learner.update(rows[i % rows.length]);
    }
    long nanos = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start;
    return nanos / 1e9 / (LONG_ROWS - SHORT_ROWS);
  }

  private static double stream(NamedTable table, Path file) throws Exception {
    ProcessBuilder command =
        CommandSpeed.spca(
            "stream", "--input=" + file, "--components=" + table.components(), "--json");
    if (table.standardize()) {
      command.command().add("--standardize");
    }
    return CommandSpeed.seconds(command);
  }

  private static Peer peer(NamedTable table, Path file) throws Exception {
    ProcessBuilder builder =
        new ProcessBuilder(
                Benchmarks.PYTHON,
                "-c",
                INCREMENTAL_PCA,
                file.toString(),
                "" + PEER_ROWS,
                "" + table.components(),
                "" + table.standardize())
            .redirectError(ProcessBuilder.Redirect.INHERIT);
    builder.environment().put("OPENBLAS_NUM_THREADS", "1");
    Process process = builder.start();
    String said = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.waitFor() != 0) {
      throw new IllegalStateException(
          Benchmarks.PYTHON + " failed; it needs python3-sklearn and python3-pandas");
    }
    double[] seconds = said.lines().mapToDouble(Double::parseDouble).toArray();
    return new Peer(seconds[0], seconds[1], seconds[2]);
  }

  /** So many rows, starting again from the first when they run out. */
  private static Path write(Path file, double[][] rows, int count) throws IOException {
    List<String> lines =
        Stream.of(rows)
            .limit(count)
            .map(
                row ->
                    Arrays.stream(row).mapToObj(DenseStreams::cell).collect(joining(",", "", "\n")))
            .toList();
    try (Writer text = Files.newBufferedWriter(file)) {
      text.write(String.join(",", Rows.positionalNames(rows[0].length)) + "\n");
      for (int i = 0; i < count; i++) {
        text.write(lines.get(i % lines.size()));
      }
    }
    return file;
  }

  private static String cell(double value) {
    if (Double.isNaN(value)) {
      return "";
    }
    return value == (long) value ? Long.toString((long) value) : Double.toString(value);
  }
}
