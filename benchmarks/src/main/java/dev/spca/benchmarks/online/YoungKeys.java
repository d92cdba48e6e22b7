package dev.spca.benchmarks.online;

import dev.spca.core.OnlineSparsePca;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.testkit.internal.problems.Planted;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** What a new key's first models cost, in the processor time of the learning thread. */
public final class YoungKeys {
  private static final int KEYS = 40;

  /** The rows up to the first regular model, which is the sixth. */
  private static final int FIRST_ROWS = 1000;

  private static final int OLD_ROWS = 20_000;
  private static final int UNTIMED_ROUNDS = 15;
  private static final int ROUNDS = 9;

  private YoungKeys() {}

  public static void run(PrintStream out) {
    out.println(
        "| Features | First 1,000 rows, ms | 1,000 rows of an old key, ms | Ratio | Cost of being new, ms |\n|---|---|---|---|---|");
    compare(50, out);
    compare(200, out);
  }

  private static void compare(int features, PrintStream out) {
    List<double[][]> keys =
        IntStream.range(0, KEYS)
            .mapToObj(seed -> new Planted(features, seed).next(FIRST_ROWS).toRows())
            .toList();
    double[][] history = new Planted(features, 1).next(2 * OLD_ROWS).toRows();
    double[] young = new double[UNTIMED_ROUNDS + ROUNDS];
    double[] old = new double[young.length];
    for (int round = 0; round < young.length; round++) {
      for (double[][] rows : keys) {
        young[round] += millis(OnlineSparsePca.builder().build(), rows, 0, FIRST_ROWS) / KEYS;
      }
      OnlineSparsePca learner = OnlineSparsePca.builder().build();
      millis(learner, history, 0, OLD_ROWS);
      old[round] = millis(learner, history, OLD_ROWS, 2 * OLD_ROWS) * FIRST_ROWS / OLD_ROWS;
    }
    double first = Vectors.median(Arrays.copyOfRange(young, UNTIMED_ROUNDS, young.length));
    double later = Vectors.median(Arrays.copyOfRange(old, UNTIMED_ROUNDS, old.length));
    out.printf(
        "| %d | %.1f | %.1f | %.1f | %.1f |%n",
        features, first, later, first / later, first - later);
  }

  private static double millis(OnlineSparsePca learner, double[][] rows, int from, int to) {
    long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    for (int i = from; i < to; i++) {
      learner.update(rows[i]);
    }
    return (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start) / 1e6;
  }
}
