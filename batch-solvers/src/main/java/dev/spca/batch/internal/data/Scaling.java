package dev.spca.batch.internal.data;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;

/**
 * How rows become the covariance that solvers see. That has only the features that vary, and is in
 * {@link #unit}s of its largest variance, so that no solver depends on the data's units.
 *
 * @param deviations exactly 0 for a feature that is constant or all but absent
 * @param coverage the share of rows in which each feature is present
 * @param split as in {@link Header}
 */
public record Scaling(
    long rows,
    double[] center,
    double[] deviations,
    double[] coverage,
    boolean standardize,
    int split) {

  /** A smaller share of the largest variance would underflow in a solver's arithmetic. */
  private static final double SMALLEST_SHARE = 1e-280;

  /** Beyond this many features, making a pairwise covariance semi-definite takes too long. */
  private static final int MAX_PAIRWISE = 2000;

  public int features() {
    return center.length;
  }

  /** The features that a solver sees: those that vary, and are not {@link #negligible}. */
  public int[] varying() {
    double[] variances = variances();
    double least = SMALLEST_SHARE * unit();
    return Vectors.where(features(), j -> deviations[j] > 0 && variances[j] >= least);
  }

  /** The features that vary, but too little beside the largest for a double to hold the ratio. */
  public int[] negligible() {
    int[] varying = varying();
    return Vectors.where(features(), j -> deviations[j] > 0 && Arrays.binarySearch(varying, j) < 0);
  }

  /** The share of rows in which each {@link #varying} feature is present. */
  public double[] varyingCoverage() {
    return Arrays.stream(varying()).mapToDouble(j -> coverage[j]).toArray();
  }

  /** The places, among the varying features, of those whose gaps are corrected pair by pair. */
  public int[] gappy() {
    double[] shares = varyingCoverage();
    return Vectors.where(shares.length, j -> shares[j] < 1 && shares.length <= MAX_PAIRWISE);
  }

  /** What a model divides each feature by. */
  public double[] scales() {
    return Arrays.stream(deviations).map(d -> standardize && d > 0 ? d : 1).toArray();
  }

  /** The variance of each scaled feature. */
  public double[] variances() {
    return Arrays.stream(deviations).map(d -> standardize && d > 0 ? 1 : d * d).toArray();
  }

  public double unit() {
    return Vectors.max(variances());
  }

  /**
   * For each varying feature, the factor f for which the solvers' covariance is Σ zzᵀ with z = f·(x
   * − center). A missing value counts as the mean, and the factor restores the variance so lost.
   */
  double[] factors() {
    double[] scales = scales();
    double root = Math.sqrt(unit());
    return Arrays.stream(varying())
        .mapToDouble(j -> 1 / (Math.sqrt(coverage[j] * rows) * scales[j] * root))
        .toArray();
  }

  /** Puts back the features that do not vary, as zero rows. */
  public Matrix spread(Matrix onVarying) {
    return onVarying.spreadRows(varying(), features());
  }
}
