package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.SymmetricOperator;
import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Removes the bias that the penalty leaves in a subspace. Each feature is regressed on the scores,
 * the coefficients that a {@link LoadingFilter} keeps are the new loadings, and so a few times
 * over.
 */
final class Refinement {
  /** The loadings, and whether some component had nothing above its threshold. */
  record Result(Matrix loadings, boolean starved) {}

  private static final double THRESHOLD = 1.6;
  private static final int MAX_PASSES = 6;
  private static final int MAX_PASSES_WHEN_CAPPED = 30;

  /** Features are copies of each other when their squared correlation is this close to 1. */
  private static final double COPIES = 1e-9;

  private final SymmetricOperator covariance;
  private final double[] variances;
  private final double[] noise;
  private final int maxFeatures;

  /**
   * @param noiseLevel √(log p / n), scaled as the penalty is
   * @param coverage the share of rows in which each feature is present
   */
  Refinement(
      SymmetricOperator covariance,
      double[] variances,
      double noiseLevel,
      double[] coverage,
      int maxFeatures) {
    this.covariance = covariance;
    this.variances = variances;
    this.maxFeatures = maxFeatures;
    // A feature with gaps has fewer rows behind its coefficients.
    noise =
        Arrays.stream(coverage)
            .map(share -> THRESHOLD * noiseLevel * (1 / Math.sqrt(Math.max(share, 1e-12))))
            .toArray();
  }

  /** Refines some components. The fixed ones take part in the regression, but do not change. */
  Result refine(Matrix fixed, Matrix start, LoadingFilter filter) {
    Result best = new Result(Loadings.keepLargest(start, maxFeatures), false);
    Matrix current = start;
    int passes = maxFeatures < start.rows() ? MAX_PASSES_WHEN_CAPPED : MAX_PASSES;
    for (int pass = 0; pass < passes; pass++) {
      Result next = regress(fixed, current, filter);
      if (!independent(fixed.beside(next.loadings()))) {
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

  /** Only filters some components, taking all their loadings for significant. */
  Result cut(Matrix loadings, LoadingFilter filter) {
    Matrix kept = filter.apply(loadings, Matrix.zeros(loadings.rows(), loadings.columns()));
    return new Result(Loadings.keepLargest(kept, maxFeatures), false);
  }

  /** A component of one feature, and of its exact copies if it has any. */
  Matrix singleFeature(int feature) {
    Matrix unit = Matrix.of(variances.length, 1, (j, k) -> j == feature ? 1 : 0);
    Matrix column = covariance.times(unit).times(1 / variances[feature]);
    Matrix copies =
        Matrix.of(
            variances.length,
            1,
            (j, k) -> {
              double explained = column.get(j, 0) * column.get(j, 0) * variances[feature];
              return j == feature
                  ? 1
                  : explained > (1 - COPIES) * variances[j] ? column.get(j, 0) : 0;
            });
    return Loadings.keepLargest(copies, maxFeatures);
  }

  private Result regress(Matrix fixed, Matrix free, LoadingFilter filter) {
    Matrix loadings = fixed.beside(free);
    Matrix cross = covariance.times(loadings);
    Matrix precision = Lapack.power(loadings.transposeTimes(cross).symmetricPart(), -1);
    Matrix coefficients = cross.times(precision);
    int[] refined = IntStream.range(fixed.columns(), loadings.columns()).toArray();
    Matrix bars = Matrix.zeros(free.rows(), free.columns());
    for (int j = 0; j < variances.length; j++) {
      double residual = variances[j];
      for (int k = 0; k < cross.columns(); k++) {
        residual -= coefficients.get(j, k) * cross.get(j, k);
      }
      residual = Math.max(residual, 1e-12 * variances[j]);
      for (int k = 0; k < refined.length; k++) {
        bars.set(j, k, noise[j] * Math.sqrt(residual * precision.get(refined[k], refined[k])));
      }
    }
    Matrix kept = filter.apply(coefficients.selectColumns(refined), bars);
    boolean starved = false;
    for (int k = 0; k < kept.columns(); k++) {
      if (kept.columnNorm(k) == 0) {
        starved = true;
        for (int j : Vectors.largest(free.selectColumns(k).rowSquares(), 1)) {
          kept.set(j, k, 1);
        }
      }
    }
    return new Result(Loadings.keepLargest(kept, maxFeatures), starved);
  }

  /** Whether no unit column lies nearly in the span of the others. */
  static boolean independent(Matrix loadings) {
    double[] values = Lapack.eigen(loadings.transposeTimes(loadings)).values();
    return values[values.length - 1] > 0.01;
  }
}
