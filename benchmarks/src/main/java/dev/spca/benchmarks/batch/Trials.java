package dev.spca.benchmarks.batch;

import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.batch.internal.solver.Solver;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** What the experiments share: running a solver, medians over seeds, and Markdown tables. */
final class Trials {
  static final FitSettings.Input STANDARDISED = new FitSettings.Input(true, true, null);

  private Trials() {}

  /** Deals consecutive rows out to sites of the given sizes. */
  static List<Shard> sites(Matrix rows, int... sizes) {
    List<Shard> shards = new ArrayList<>();
    int from = 0;
    for (int size : sizes) {
      shards.add(Shard.of("site", rows.selectRows(IntStream.range(from, from + size).toArray())));
      from += size;
    }
    return shards;
  }

  static List<Shard> evenSites(Matrix rows, int count) {
    return sites(rows, IntStream.range(0, count).map(i -> rows.rows() / count).toArray());
  }

  static FitResult.Pca fit(FitSettings settings, List<Shard> shards) {
    return (FitResult.Pca) Fit.pca(settings, shards.size()).run(shards);
  }

  static FitResult.Pca fit(FitSettings settings, Solver solver, List<Shard> shards) {
    return (FitResult.Pca)
        Fit.pca(settings, shards.size()).run(solver, shards, (round, sent) -> {});
  }

  /** One result for each of the seeds 1, 2, … */
  static <T> List<T> seeds(int count, IntFunction<T> trial) {
    return IntStream.rangeClosed(1, count).mapToObj(trial).toList();
  }

  static <T> double median(List<T> results, ToDoubleFunction<T> measure) {
    return Vectors.median(results.stream().mapToDouble(measure).toArray());
  }

  static double rounds(FitResult.Pca result) {
    return (double) result.model().solver().rounds();
  }

  static double objective(FitResult.Pca result) {
    return result.model().solver().objective();
  }

  static double seconds(FitResult.Pca result) {
    return result.model().solver().seconds();
  }

  static double percentZeros(FitResult.Pca result) {
    double[] entries = result.solution().matrix().data();
    return 100.0 * Arrays.stream(entries).filter(x -> Math.abs(x) < 1e-5).count() / entries.length;
  }

  static void table(PrintStream out, String title, String... columns) {
    out.printf("%n### %s%n%n| %s |%n", title, String.join(" | ", columns));
    out.println("|" + "---|".repeat(columns.length));
  }

  static void row(PrintStream out, String format, Object... cells) {
    out.println("| " + String.format(Locale.ROOT, format, cells) + " |");
  }
}
