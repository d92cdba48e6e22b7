package dev.spca.batch.internal.manifold;

import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;

/** The line search of A-ManPG's algorithm 1, with its δ and γ. */
public final class Backtracking {
  private static final double DECREASE = 1e-4;
  private static final double SHRINK = 0.5;
  private static final double SHORTEST = 1e-9;

  private Backtracking() {}

  /**
   * The first of trial(1), trial(½), … that lowers the objective enough; empty if rounding hides
   * any decrease.
   *
   * @param promised the decrease that a whole step promises
   */
  public static <P> Optional<P> search(
      double from, double promised, DoubleFunction<P> trial, ToDoubleFunction<P> objective) {
    for (double length = 1; length >= SHORTEST; length *= SHRINK) {
      P point = trial.apply(length);
      if (objective.applyAsDouble(point) <= from - DECREASE * length * promised) {
        return Optional.of(point);
      }
    }
    return Optional.empty();
  }
}
