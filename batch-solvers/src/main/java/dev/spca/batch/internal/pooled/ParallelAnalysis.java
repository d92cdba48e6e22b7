package dev.spca.batch.internal.pooled;

import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.Locale;

/**
 * Counts the components that stand out from noise, as in Dobriban and Owen, "Deterministic parallel
 * analysis". Unrelated features with the variances tⱼ give eigenvalues up to the minimum, over 0
 * &lt; v &lt; 1/max t, of 1/v + Σ tⱼ/(1 − tⱼv) / n.
 *
 * @param components at least 1
 * @param reason why there are no more, in words
 */
record ParallelAnalysis(int components, String reason) {
  static final int MOST = 20;

  /**
   * The largest eigenvalue of noise exceeds its limit by about n^(−2/3) of it, and seldom by three
   * times that.
   */
  private static final double FLUCTUATIONS = 3;

  /** From the leading eigenvalues, of which the last is never counted unless there are no more. */
  static ParallelAnalysis of(double[] eigenvalues, double[] variances, long rows) {
    double chance = edge(variances, rows) * (1 + FLUCTUATIONS * Math.pow((double) rows, -2.0 / 3));
    int above = (int) Arrays.stream(eigenvalues).filter(value -> value > chance).count();
    if (above > MOST || above == eigenvalues.length) {
      int most = Math.min(above, MOST);
      return new ParallelAnalysis(
          most,
          "--components auto stopped at its limit of %d; give a number for more".formatted(most));
    }
    double total = Vectors.sum(variances) / 100;
    String kept =
        above == 0
            ? "found none that stands out from noise, and shows one all the same: it"
            : "kept %d: the next".formatted(above);
    return new ParallelAnalysis(
        Math.max(1, above),
        String.format(
            Locale.ROOT,
            "--components auto %s holds %.1f%% of the variance, and unrelated features could give %.1f%% by chance",
            kept,
            eigenvalues[above] / total,
            chance / total));
  }

  /** By bisection on the slope, since the function is convex. */
  private static double edge(double[] variances, long rows) {
    double low = 0;
    double high = 1 / Vectors.max(variances);
    for (int step = 0; step < 50; step++) {
      double v = (low + high) / 2;
      if (Arrays.stream(variances).map(t -> Math.pow(t * v / (1 - t * v), 2)).sum() < rows) {
        low = v;
      } else {
        high = v;
      }
    }
    double v = low;
    return 1 / v + Arrays.stream(variances).map(t -> t / (1 - t * v)).sum() / rows;
  }
}
