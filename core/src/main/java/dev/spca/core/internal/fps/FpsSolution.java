package dev.spca.core.internal.fps;

import dev.spca.core.SolverReport;
import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Matrix;
import java.util.Arrays;
import java.util.OptionalDouble;

/**
 * A point of the Fantope, and how far from the optimum it can be.
 *
 * @param subspace the d leading eigenvectors of X, features by d, with exact zeros in the rows of
 *     features that were not selected
 * @param bound no point of the Fantope has a larger objective
 * @param plainOptimum the optimum without the r-norm term, if this solve shows it within tolerance
 * @param rounds the working sets tried
 * @param iterations the iterations of algorithm 1 on all of them
 */
public record FpsSolution(
    Matrix subspace,
    WarmStart warmStart,
    double objective,
    double bound,
    OptionalDouble plainOptimum,
    SolverReport.Status status,
    int rounds,
    int iterations)
    implements FpsOutcome {

  public double gap() {
    return GradFps.gap(objective, bound);
  }

  /** The matrix F, with a row for each feature, for which X = FFᵀ. */
  public Matrix factor() {
    Eigenpairs point = warmStart.point();
    return point
        .vectors()
        .scaleColumns(Arrays.stream(point.values()).map(Math::sqrt).toArray())
        .spreadRows(warmStart.features(), subspace.rows());
  }
}
