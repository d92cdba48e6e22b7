package dev.spca.batch.internal.pooled;

import dev.spca.batch.internal.protocol.Round;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.batch.internal.solver.Problem;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Runs an iteration at the centre, and tells its progress often at first and then more rarely. */
public record Descent(int iterations, boolean converged) {
  /** Where one iteration ended: the objective, and what is compared with the tolerance. */
  public record Step(double objective, double residual) {}

  private static final int MAX_ITERATIONS = 20_000;

  public static Descent run(
      Problem problem, double usualTolerance, Supplier<Step> iteration, Consumer<Round> progress) {
    FitSettings.Solving solving = problem.settings().solving();
    for (int count = 1, nextTold = 1; ; count++) {
      Step step = iteration.get();
      boolean converged = step.residual() <= solving.toleranceOr(usualTolerance);
      boolean last = converged || count >= solving.maxRoundsOr(MAX_ITERATIONS);
      if (last || count == nextTold) {
        progress.accept(Round.of(count, problem.unit() * step.objective(), step.residual()));
        nextTold += 1 + count / 50;
      }
      if (last) {
        return new Descent(count, converged);
      }
    }
  }
}
