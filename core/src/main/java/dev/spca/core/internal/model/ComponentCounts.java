package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;

/**
 * How many of the components that were asked for the data can fill, and with what. Each count is of
 * leading components, and includes the one before it.
 *
 * @param groups components along which several features add up: these are rotated together
 * @param signal components above the noise; those beyond the groups are contrasts within groups
 * @param rank components with any variance at all
 */
public record ComponentCounts(int groups, int signal, int rank) {
  /** What a stream has before its first model. */
  public static final ComponentCounts NONE = new ComponentCounts(0, 0, 0);

  /** An axis counts when its variance exceeds what it is compared with by this factor. */
  private static final double MARGIN = 1.25;

  /** Eigenvalues have levelled off when the last spare one is within this factor. */
  private static final double LEVEL = 1.2;

  /** There an axis that is spread over all features is arbitrary, and needs so much more. */
  private static final double MARGIN_WHEN_LEVEL = 0.5;

  /** A component of the previous model keeps its standing down to this share of the margin. */
  private static final double HYSTERESIS = 0.92;

  /** One feature is a component by itself at this multiple of the typical variance. */
  private static final double OUTSTANDING = 10;

  /** Variance below this share of its features' own is what rounding leaves of copies. */
  private static final double CANCELLED = 1e-9;

  /**
   * Tests each axis v, of variance θ, against what the axes before it leave.
   *
   * <p>If each feature had only noise ψⱼ of its own left, chance would give an axis about (√Σvⱼ²ψⱼ
   * + √(Σψⱼ/n))², the edge of the Marchenko-Pastur law. A sparse axis has fewer features to pick up
   * chance from, so its second term is smaller. An axis is a group if θ also exceeds Σvⱼ²Sⱼⱼ, which
   * is what its features would give if they were unrelated.
   *
   * @param axes orthonormal and uncorrelated, largest variance first; the spare ones may be absent
   * @param previous the counts of a stream's previous model
   */
  public static ComponentCounts of(
      Eigenpairs axes, int components, double[] variances, double rows, ComponentCounts previous) {
    double[] values = axes.values();
    int varying = Vectors.where(variances.length, j -> variances[j] > 0).length;
    double typical = Penalty.typicalVariance(variances);
    double[] residual = variances.clone();
    double[] leverage = new double[variances.length];
    int groups = 0;
    int signal = 0;
    int rank = 0;
    for (int k = 0; k < components; k++) {
      double[] weights = axes.vectors().selectColumns(k).rowSquares();
      double unrelated = dot(weights, variances);
      if (k > 0 && values[k] < CANCELLED * Math.min(unrelated, values[0])) {
        break;
      }
      rank = k + 1;
      double[] noise = new double[variances.length];
      Arrays.setAll(
          noise, j -> Math.min(variances[j], residual[j] / Math.max(1e-3, 1 - leverage[j])));
      double spread = spread(weights, varying);
      double edge =
          Math.pow(
              Math.sqrt(dot(weights, noise)) + Math.sqrt(spread * Vectors.sum(noise) / rows), 2);
      boolean level =
          k + PrincipalAxes.SPARE < values.length
              && values[k] < LEVEL * values[k + PrincipalAxes.SPARE];
      double margin = MARGIN + (level ? MARGIN_WHEN_LEVEL * spread : 0);
      boolean aboveNoise = values[k] > edge * margin * (k < previous.signal ? HYSTERESIS : 1);
      if (aboveNoise || (values[k] > OUTSTANDING * typical && Vectors.max(weights) > 0.5)) {
        signal = k + 1;
      }
      if (aboveNoise && values[k] > unrelated * MARGIN * (k < previous.groups ? HYSTERESIS : 1)) {
        groups = k + 1;
      }
      for (int j = 0; j < weights.length; j++) {
        residual[j] = Math.max(0, residual[j] - values[k] * weights[j]);
        leverage[j] += weights[j];
      }
    }
    return new ComponentCounts(groups, signal, rank);
  }

  /** These counts, raised to what another set of axes shows. The rank stays. */
  ComponentCounts atLeast(ComponentCounts other) {
    return new ComponentCounts(
        Math.min(rank, Math.max(groups, other.groups)),
        Math.min(rank, Math.max(signal, other.signal)),
        rank);
  }

  /** The share of all chance that the best choice of as many features as the axis has would get. */
  private static double spread(double[] weights, int features) {
    double share = Math.min(1, 1 / (features * dot(weights, weights)));
    return Math.min(1, share * (1 - 2 * Math.log(share)));
  }

  private static double dot(double[] a, double[] b) {
    return Vectors.dot(a, 0, b, 0, a.length);
  }
}
