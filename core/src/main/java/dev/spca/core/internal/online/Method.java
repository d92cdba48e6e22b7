package dev.spca.core.internal.online;

import dev.spca.core.SolverReport;
import dev.spca.core.internal.fps.FpsSolution;
import dev.spca.core.internal.fps.GradFps;
import dev.spca.core.internal.fps.WarmStart;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Covariance;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateWriter;
import org.jspecify.annotations.Nullable;

/** What Online-P and Online-T do differently. */
sealed interface Method permits OnlineP, OnlineT {
  Section SECTION = new Section("method", 2);

  /**
   * The FPS problem on the rows so far.
   *
   * @param nearLast whether it has hardly changed since it was last solved
   */
  record Problem(
      Covariance covariance,
      int components,
      double lambda,
      double rows,
      GradFps.Limits limits,
      boolean nearLast) {
    /** A gap of up to so many tolerances is nearly closed. */
    private static final double NEARLY = 10;

    /**
     * Solves it, or only checks the last solution if the problem is near the last. A few iterations
     * close a gap that is nearly closed; on a wider one they leave X further off than it began.
     */
    FpsSolution solve(double smoothing, @Nullable WarmStart start) {
      GradFps solver = new GradFps(covariance, components, lambda, limits);
      FpsSolution checked =
          nearLast && start != null ? solver.check(smoothing, start).orElse(null) : null;
      if (checked == null) {
        return solver.solve(smoothing, start);
      }
      if (checked.gap() <= limits.tolerance() || checked.gap() > NEARLY * limits.tolerance()) {
        return checked;
      }
      FpsSolution solved = solver.solve(smoothing, start);
      return solved.gap() < checked.gap() ? solved : checked;
    }
  }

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
