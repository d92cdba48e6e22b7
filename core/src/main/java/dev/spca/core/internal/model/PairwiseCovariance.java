package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import java.util.Arrays;

/**
 * The covariance of rows with missing values. Each variance comes from the rows that had the
 * feature, and each correlation from the rows that had both. Correlations that rest on different
 * rows can contradict each other a little, so the matrix needs care before it is used.
 */
public final class PairwiseCovariance {
  /** A negative eigenvalue of a correlation matrix that is smaller than this is rounding. */
  private static final double ROUNDING = 1e-10;

  private PairwiseCovariance() {}

  /**
   * A pair's entry.
   *
   * @param product the sum of the pair's products, over the rows that had both
   * @param squares the sum of the first feature's squares over those rows
   * @param whole the first feature's entry on the diagonal
   */
  public static double entry(
      double product, double squares, double otherSquares, double whole, double otherWhole) {
    if (!(squares > 1e-12 * whole && otherSquares > 1e-12 * otherWhole)) {
      return 0;
    }
    double correlation = product / Math.sqrt(squares) / Math.sqrt(otherSquares);
    return Math.max(-1, Math.min(1, correlation)) * Math.sqrt(whole) * Math.sqrt(otherWhole);
  }

  /**
   * A semi-definite matrix with the same variances. The correlations' eigenvalues are all lowered
   * by one amount and cut off at zero, such that their sum stays. Only cutting them off would add
   * noise to every feature, and so weaken the leading components.
   */
  public static PackedSymmetric semiDefinite(Matrix covariance) {
    double[] deviations = Arrays.stream(covariance.diagonal()).map(Math::sqrt).toArray();
    double[] inverses = Arrays.stream(deviations).map(d -> d > 0 ? 1 / d : 0).toArray();
    Eigenpairs pairs = Lapack.eigen(covariance.scaleRows(inverses).scaleColumns(inverses));
    double[] values = pairs.values();
    if (values[values.length - 1] > -ROUNDING) {
      return PackedSymmetric.of(covariance);
    }
    double shift = shift(values);
    Matrix repaired = pairs.compose(value -> Math.max(0, value - shift));
    double[] factors = repaired.diagonal();
    Arrays.setAll(factors, j -> factors[j] > 0 ? deviations[j] / Math.sqrt(factors[j]) : 0);
    return PackedSymmetric.of(repaired.scaleRows(factors).scaleColumns(factors));
  }

  /** The τ for which Σ max(0, value − τ) = Σ value, given values in descending order. */
  private static double shift(double[] values) {
    double dropped = 0;
    int kept = values.length;
    while (kept > 1 && values[kept - 1] < -dropped / kept) {
      dropped += values[--kept];
    }
    return -dropped / kept;
  }

  /**
   * The covariance for a detector. Each variance is raised by the error that its feature's gaps
   * leave in its correlations, so that no feature seems to be predicted better than it can be.
   *
   * @param coverage the share of the rows in which each feature is present
   */
  public static Covariance forAlarms(Covariance covariance, double[] coverage, double rows) {
    if (Arrays.stream(coverage).allMatch(share -> share >= 1 || share == 0)) {
      return covariance;
    }
    double[] added = covariance.diagonal();
    for (int j = 0; j < added.length; j++) {
      added[j] *= Math.sqrt(Math.max(0, 1 - coverage[j]) / Math.max(1, coverage[j] * rows));
    }
    return new RaisedCovariance(covariance, added);
  }
}
