package dev.spca.batch.internal.data;

import dev.spca.core.internal.wide.NameMoments;
import java.util.Arrays;

/**
 * For each feature, how many values there are, and the sums of their deviations from a reference
 * and of the squares of those. Sums about zero give a rough mean; sums about that give the mean and
 * the variance to full precision, whatever the offset.
 */
public record Sums(long rows, double[] counts, double[] deviations, double[] squares) {
  /** A deviation below this share of the mean is rounding error. */
  private static final double ROUNDING = 1e-14;

  private static final double SMALLEST_DEVIATION = 1e-150;

  public static Sums zero(int features) {
    return new Sums(0, new double[features], new double[features], new double[features]);
  }

  /** The mean of each feature less the reference; 0 for one with no values. */
  public double[] meanDeviations() {
    double[] means = new double[counts.length];
    Arrays.setAll(means, j -> counts[j] > 0 ? deviations[j] / counts[j] : 0);
    return means;
  }

  /** The scaling that sums about {@code reference} give. Without centring that is zero. */
  public Scaling scaling(double[] reference, boolean center, boolean standardize, int split) {
    int size = counts.length;
    double[] shifts = center ? meanDeviations() : new double[size];
    double[] means = new double[size];
    double[] spreads = new double[size];
    double[] coverage = new double[size];
    for (int j = 0; j < size; j++) {
      means[j] = reference[j] + shifts[j];
      coverage[j] = counts[j] / rows;
      double spread = Math.sqrt(squares[j] / counts[j] - shifts[j] * shifts[j]);
      boolean varies =
          counts[j] > 1
              && counts[j] >= Math.min(NameMoments.FEWEST_VALUES, rows / 4.0)
              && spread > Math.max(SMALLEST_DEVIATION, ROUNDING * Math.abs(means[j]));
      spreads[j] = varies ? spread : 0;
    }
    return new Scaling(rows, means, spreads, coverage, standardize, split);
  }
}
