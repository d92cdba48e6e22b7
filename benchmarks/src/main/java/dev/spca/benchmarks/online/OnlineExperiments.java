package dev.spca.benchmarks.online;

import dev.spca.core.OnlineAlgorithm;
import dev.spca.core.OnlineSparsePca;
import dev.spca.core.Progress;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.testkit.internal.problems.Planted;
import java.io.IOException;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sections 5.3 and 5.4 of Qiu, Lei and Roeder, each the mean of ten streams. */
public final class OnlineExperiments {
  private static final int STREAMS = 10;

  private OnlineExperiments() {}

  /** The paper's setting: zero-mean rows, a step or a solve at every row, and no refinement. */
  private static OnlineSparsePca.Builder asInThePaper() {
    return OnlineSparsePca.builder().center(false).batchSize(1).refine(false).keepWild(true);
  }

  /** Regret against the true projection after 100 rows of 400 features. */
  public static void regret(PrintStream out) throws IOException {
    Plot plot = new Plot("Rows", "Regret", false);
    out.println("| `--r-norm-weight` | Regret at 100 rows | Error at 100 rows |\n|---|---|---|");
    for (double weight : new double[] {0, 0.1, 1}) {
      List<List<Progress>> streams =
          IntStream.range(0, STREAMS)
              .parallel()
              .mapToObj(seed -> everyTenRows(weight, seed))
              .toList();
      double[] regret = new double[10];
      double error = 0;
      for (List<Progress> stream : streams) {
        Arrays.setAll(
            regret, i -> regret[i] + stream.get(i).referenceRegret().orElseThrow() / STREAMS);
        error += stream.get(9).estimationError().orElseThrow() / STREAMS;
      }
      String name =
          weight == 0
              ? "0 (follow the leader)"
              : weight == 1 ? "1 (the paper's)" : "0.1 (the default)";
      out.printf("| %s | %.0f | %.2f |%n", name, regret[9], error);
      plot.add(
          "weight " + name,
          IntStream.rangeClosed(1, 10).mapToDouble(i -> 10 * i).toArray(),
          regret);
    }
    plot.write("regret.svg", "Regret by rows, for the three weights", out);
  }

  private static List<Progress> everyTenRows(double rNormWeight, int seed) {
    int features = 400;
    int rows = 100;
    Planted problem = new Planted(features, seed);
    OnlineSparsePca learner =
        asInThePaper()
            .solveEvery(1)
            .lambda(Math.sqrt(Math.log(features) / rows))
            .rNormWeight(rNormWeight)
            .reference(problem.truth().toRows())
            .build();
    List<Progress> seen = new ArrayList<>();
    for (int row = 0; row < rows; row += 10) {
      Stream.of(problem.next(10).toRows()).forEach(learner::update);
      seen.add(learner.progress());
    }
    return seen;
  }

  /** Error by rows and by time, at 200 features. */
  public static void error(PrintStream out) throws IOException {
    int[] marks = {50, 100, 200, 500, 1000, 3000, 10_000};
    double[] tuned = tuneOja();
    Map<String, Supplier<LearnerVariant>> variants = new LinkedHashMap<>();
    variants.put("Online-P, defaults", () -> LearnerVariant.of(OnlineSparsePca.builder()));
    variants.put(
        "Online-T, defaults",
        () -> LearnerVariant.of(OnlineSparsePca.builder().algorithm(OnlineAlgorithm.ONLINE_T)));
    variants.put(
        "Online-P, as in the paper",
        () -> LearnerVariant.of(asInThePaper().solveEvery(1).rNormWeight(1)));
    variants.put(
        "Online-T, row by row, unrefined",
        () -> LearnerVariant.of(asInThePaper().algorithm(OnlineAlgorithm.ONLINE_T)));
    variants.put("Dense PCA", () -> new LearnerVariant.DensePca(200));
    variants.put(
        "Thresholded Oja, tuned", () -> new LearnerVariant.ThresholdedOja(200, tuned[0], tuned[1]));

    Plot byRows = new Plot("Rows", "Error", true);
    Plot byTime = new Plot("Seconds", "Error", true);
    out.println(
        "| Learner | Error at 200 rows | At 1,000 | At 10,000 | Seconds to 200 rows | To 1,000 |\n|---|---|---|---|---|---|");
    for (Map.Entry<String, Supplier<LearnerVariant>> entry : variants.entrySet()) {
      // A step or a solve at every row is slow, so those stop where the paper stops Online-T.
      int[] own =
          entry.getKey().contains("paper") || entry.getKey().contains("row by row")
              ? Arrays.copyOf(marks, 5)
              : marks;
      Curve curve = follow(entry.getValue(), own, 0, STREAMS);
      String last = own.length < marks.length ? "" : "%.3f".formatted(curve.errors[6]);
      out.printf(
          "| %s | %.3f | %.3f | %s | %.3f | %.3f |%n",
          entry.getKey(),
          curve.errors[2],
          curve.errors[4],
          last,
          curve.seconds[2],
          curve.seconds[4]);
      byRows.add(entry.getKey(), IntStream.of(own).asDoubleStream().toArray(), curve.errors);
      byTime.add(entry.getKey(), curve.seconds, curve.errors);
    }
    byRows.write("error-by-rows.svg", "Each learner's error by rows", out);
    byTime.write("error-by-time.svg", "Each learner's error by time", out);
  }

  /**
   * The mean error at each mark, and the time to have a model there, had none been asked for
   * before.
   */
  private record Curve(double[] errors, double[] seconds) {}

  private static Curve follow(
      Supplier<LearnerVariant> maker, int[] marks, int firstSeed, int streams) {
    Curve curve = new Curve(new double[marks.length], new double[marks.length]);
    for (int seed = firstSeed; seed < firstSeed + streams; seed++) {
      Planted problem = new Planted(200, seed);
      LearnerVariant variant = maker.get();
      long learning = 0;
      for (int mark = 0; mark < marks.length; mark++) {
        double[][] rows = problem.next(marks[mark] - (mark == 0 ? 0 : marks[mark - 1])).toRows();
        long start = System.nanoTime();
        Stream.of(rows).forEach(variant::update);
        long learned = System.nanoTime();
        Matrix subspace = variant.subspace();
        learning += learned - start;
        curve.seconds[mark] += (learning + System.nanoTime() - learned) / 1e9 / streams;
        curve.errors[mark] += Subspaces.distance(subspace, problem.truth()) / streams;
      }
    }
    return curve;
  }

  /** The rate and strength that do best on other streams of the same problem. */
  private static double[] tuneOja() {
    return DoubleStream.of(0.25, 0.5, 1, 2)
        .boxed()
        .flatMap(
            rate ->
                DoubleStream.of(0.25, 0.5, 1, 2, 4)
                    .mapToObj(strength -> new double[] {rate, strength}))
        .map(
            pair ->
                Map.entry(
                    pair,
                    follow(
                            () -> new LearnerVariant.ThresholdedOja(200, pair[0], pair[1]),
                            new int[] {1000, 10_000},
                            100,
                            3)
                        .errors))
        .min(Comparator.comparingDouble(tried -> tried.getValue()[0] * tried.getValue()[1]))
        .orElseThrow()
        .getKey();
  }
}
