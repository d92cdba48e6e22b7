package dev.spca.core.internal.online;

import dev.spca.core.Progress;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;

/** A model, and how the learner had done by then. */
public record Estimate(SparseModel model, Progress progress) {
  /**
   * Whether its solve ended at a limit, so that {@link RowProcessor#provisionalEstimate} may do
   * better.
   */
  public boolean stoppedShort() {
    SolverReport.Status status = model.solver().status();
    return status == SolverReport.Status.ITERATION_LIMIT
        || status == SolverReport.Status.WORKING_SET_LIMIT;
  }
}
