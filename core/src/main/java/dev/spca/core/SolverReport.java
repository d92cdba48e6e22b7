package dev.spca.core;

import java.util.OptionalDouble;

/**
 * How the solver behind a model ended.
 *
 * @param objective the value reached, in the algorithm's own objective
 * @param gap the relative duality gap of the whole problem, where the problem is convex
 * @param rounds rounds of communication; online, the passes over a working set, and 0 where an old
 *     stream repeats its last model
 * @param seconds time spent solving, without reading the input
 */
public record SolverReport(
    Status status, double objective, OptionalDouble gap, long rounds, double seconds) {

  /** Why the solver stopped. Only {@link #CONVERGED} promises that its tolerance was met. */
  public enum Status {
    CONVERGED("converged"),
    /** Online-T takes one step per mini-batch, and has no end to reach. */
    TRACKING("tracking"),
    ITERATION_LIMIT("iteration-limit"),
    /** The solution needs more features than the working set may hold. */
    WORKING_SET_LIMIT("working-set-limit");

    private final String label;

    Status(String label) {
      this.label = label;
    }

    /** The status as records spell it. */
    public String label() {
      return label;
    }
  }
}
