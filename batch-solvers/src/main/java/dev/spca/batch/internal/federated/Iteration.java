package dev.spca.batch.internal.federated;

import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.core.internal.linalg.Matrix;

/** A method that improves an orthonormal basis Z, one round of communication at a time. */
public interface Iteration {
  /**
   * Where an iteration begins.
   *
   * @param variances along the columns, if those are principal axes; none for a random start
   * @param rounds the rounds that earlier iterations have taken
   */
  record Start(Matrix basis, double[] variances, int rounds) {}

  /**
   * Where it ended.
   *
   * @param penalty the value of the penalty term at the basis
   * @param rounds with those before the start
   */
  record End(Matrix basis, double lambda, double penalty, boolean converged, int rounds) {}

  Site site(Problem problem, int index, LocalCovariance data);

  Centre<End> centre(Problem problem, Start start);

  /** As {@link dev.spca.batch.internal.solver.Solver#neighbours}. */
  default int[] neighbours(int site) {
    return new int[0];
  }

  /** The objective, given tr(ZᵀSZ). */
  default double objective(double variance, End end) {
    return end.penalty() - variance / 2;
  }
}
