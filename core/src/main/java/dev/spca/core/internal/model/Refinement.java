package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;

/**
 * Removes the bias that the penalty leaves in a subspace. Each feature is regressed on the scores,
 * coefficients within the noise become zero, and the rest are the new loadings; a few times over.
 */
final class Refinement {
  /** The loadings, and whether some component had nothing above its threshold. */
  record Result(Matrix loadings, boolean starved) {}

  private static final double THRESHOLD = 1.6;
  private static final int MAX_PASSES = 6;
  private static final int MAX_PASSES_WHEN_CAPPED = 30;

  private final Covariance covariance;
  private final double[] variances;
  private final double[] noise;
  private final double[] unbias;
  private final int maxFeatures;

  /**
   * @param noiseLevel √(log p / n), scaled as the penalty is
   * @param coverage the share of rows in which each feature is present
   */
  Refinement(Covariance covariance, double noiseLevel, double[] coverage, int maxFeatures) {
    this.covariance = covariance;
    this.maxFeatures = maxFeatures;
    variances = covariance.diagonal();
    // S keeps the variance of a feature with gaps, but shrinks its correlations by √coverage.
    unbias = Arrays.stream(coverage).map(share -> 1 / Math.sqrt(Math.max(share, 0.1))).toArray();
    noise = Arrays.stream(unbias).map(factor -> THRESHOLD * noiseLevel * factor).toArray();
  }

  Result refine(Matrix start) {
    Result best = new Result(Loadings.keepLargest(start, maxFeatures), false);
    Matrix current = start;
    int passes = maxFeatures < start.rows() ? MAX_PASSES_WHEN_CAPPED : MAX_PASSES;
    for (int pass = 0; pass < passes; pass++) {
      Result next = regress(current);
      if (!Loadings.independent(next.loadings())) {
        break;
      }
      best = next;
      if (next.loadings().minus(current).norm() < 1e-3) {
        break;
      }
      current = next.loadings();
    }
    return best;
  }

  private Result regress(Matrix loadings) {
    Matrix cross = covariance.times(loadings.scaleRows(unbias)).scaleRows(unbias);
    for (int k = 0; k < cross.columns(); k++) {
      for (int j = 0; j < variances.length; j++) {
        cross.add(j, k, variances[j] * loadings.get(j, k) * (1 - unbias[j] * unbias[j]));
      }
    }
    Matrix precision = Lapack.power(loadings.transposeTimes(cross).symmetricPart(), -1);
    Matrix coefficients = cross.times(precision);
    Matrix kept = Matrix.zeros(cross.rows(), cross.columns());
    for (int j = 0; j < variances.length; j++) {
      double residual = variances[j];
      for (int k = 0; k < cross.columns(); k++) {
        residual -= coefficients.get(j, k) * cross.get(j, k);
      }
      residual = Math.max(residual, 1e-12 * variances[j]);
      for (int k = 0; k < cross.columns(); k++) {
        if (Math.abs(coefficients.get(j, k))
            > noise[j] * Math.sqrt(residual * precision.get(k, k))) {
          kept.set(j, k, coefficients.get(j, k));
        }
      }
    }
    boolean starved = false;
    for (int k = 0; k < kept.columns(); k++) {
      if (kept.columnNorm(k) == 0) {
        starved = true;
        for (int j : Vectors.largest(loadings.selectColumns(k).rowSquares(), 1)) {
          kept.set(j, k, 1);
        }
      }
    }
    return new Result(Loadings.keepLargest(kept, maxFeatures), starved);
  }
}
