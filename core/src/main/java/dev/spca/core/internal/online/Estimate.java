package dev.spca.core.internal.online;

import dev.spca.core.Progress;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.model.Components;

/**
 * A model, and how the learner had done by then.
 *
 * @param repeated whether the model is the one before it, under a new count of rows
 */
public record Estimate(SparseModel model, Progress progress, boolean repeated) {
  /**
   * Whether it is repeated, or its solve ended at a limit, so that {@link
   * RowProcessor#provisionalEstimate} may do better.
   */
  public boolean canImprove() {
    SolverReport.Status status = model.solver().status();
    return repeated
        || status == SolverReport.Status.ITERATION_LIMIT
        || status == SolverReport.Status.WORKING_SET_LIMIT;
  }

  public Matrix loadings() {
    return Components.loadings(model.features(), model.components());
  }

  /**
   * The progress, with the subspace change measured from other loadings than those that were in
   * use.
   */
  public Progress progressSince(Matrix previous) {
    return new Progress(
        progress.loss(),
        progress.regret(),
        progress.averageRegret(),
        Subspaces.distance(loadings(), previous),
        progress.alarms(),
        progress.wildValues(),
        progress.skippedRows(),
        progress.estimationError(),
        progress.referenceRegret());
  }
}
