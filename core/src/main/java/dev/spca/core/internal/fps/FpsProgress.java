package dev.spca.core.internal.fps;

/**
 * A solve of {@link GradFps} between two of its steps, from which it can go on exactly.
 *
 * @param features the working set, ascending
 * @param round counts the working sets, from 1
 * @param earlierIterations those on the working sets before this one
 * @param earlierWork the same, weighted as {@link GradFps.Limits#work} says
 * @param innerTolerance the gap at which this working set counts as solved
 * @param objective reached so far; NaN before it has been measured
 * @param bound on the whole problem, as last computed; NaN before that
 */
public record FpsProgress(
    int[] features,
    int round,
    int earlierIterations,
    double earlierWork,
    double innerTolerance,
    double objective,
    double bound,
    SplittingState splitting)
    implements FpsOutcome {
  public int iterations() {
    return earlierIterations + splitting.iterations();
  }

  /** The relative duality gap, or NaN while there is no bound. */
  public double gap() {
    return Double.isNaN(bound) ? Double.NaN : GradFps.gap(objective, bound);
  }
}
