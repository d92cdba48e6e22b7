package dev.spca.core.internal.online;

import dev.spca.core.SolverReport;
import dev.spca.core.internal.fps.GradFps;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Covariance;

/** What Online-P and Online-T do differently. */
sealed interface Method permits OnlineP, OnlineT {

  /** The FPS problem on the rows so far, with a solver for it. */
  record Problem(
      Covariance covariance, int components, double lambda, double rows, GradFps solver) {}

  /**
   * A method's answer.
   *
   * @param subspace orthonormal columns, features by components
   * @param hindsight no fixed point of the Fantope does better on the rows so far
   */
  record Answer(
      Matrix subspace,
      SolverReport.Status status,
      double objective,
      double gap,
      int rounds,
      double hindsight) {}

  /** Sees a mini-batch that the moments have just taken in, and may overwrite it. */
  void observe(Block block, RunningMoments moments, LastFit last, Settings settings);

  Answer answer(Problem problem, Settings settings);

  /** A copy. A borrowed one shares the large arrays, so it can answer but not observe. */
  Method copy(boolean borrow);

  /** This method's state, with further features after its own. It must not be used again. */
  Method widened(int features);

  void writeTo(StateWriter out);
}
