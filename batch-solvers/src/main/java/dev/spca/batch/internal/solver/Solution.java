package dev.spca.batch.internal.solver;

import dev.spca.batch.PathPoint;
import dev.spca.core.Detector;
import dev.spca.core.SolverReport;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Loadings;
import dev.spca.core.internal.model.PrincipalAxes;
import java.util.List;
import java.util.OptionalDouble;

/** What a solver found, on the features and in the units of its {@link Problem}. */
public sealed interface Solution {
  Ending ending();

  /** How the solver ended. */
  record Ending(
      double lambda,
      SolverReport.Status status,
      double objective,
      OptionalDouble gap,
      long rounds,
      List<String> warnings) {}

  /**
   * Principal components.
   *
   * @param loadings V, with columns of unit length, in their final order
   * @param projected VᵀSV
   * @param axes the dense principal axes, as many as the solver can know
   * @param detector still without limits
   * @param adjustsVariance whether the model reports the adjusted variance of Zou, Hastie and
   *     Tibshirani, in place of the variance that each component adds to the span
   */
  record Principal(
      Ending ending,
      Variable variable,
      Loadings loadings,
      Matrix projected,
      PrincipalAxes axes,
      Detector detector,
      List<PathPoint> path,
      boolean adjustsVariance)
      implements Solution {
    public Principal withAdjustedVariance(boolean adjusts) {
      return new Principal(ending, variable, loadings, projected, axes, detector, path, adjusts);
    }
  }

  /**
   * Canonical pairs.
   *
   * @param weights x's features and then y's, by pairs; each side's scores have variance 1
   */
  record Canonical(Ending ending, Matrix weights, double[] correlations) implements Solution {}

  static SolverReport.Status status(boolean converged) {
    return converged ? SolverReport.Status.CONVERGED : SolverReport.Status.ITERATION_LIMIT;
  }
}
