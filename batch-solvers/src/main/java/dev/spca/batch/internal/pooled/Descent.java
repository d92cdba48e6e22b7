package dev.spca.batch.internal.pooled;

import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Resumable;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.batch.internal.solver.Solution;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Runs an iterative method at the centre, a few iterations in each step, so that checkpoints can
 * come in between. It tells the progress often at first, and then more rarely.
 */
public final class Descent implements Pooled.Run {
  /** A method whose saved state is its current iterate. */
  public interface Method extends Resumable {
    Step iterate();

    Solution solution(int iterations, boolean converged);
  }

  /** Where one iteration ended: the objective, and what is compared with the tolerance. */
  public record Step(double objective, double residual) {}

  private record State(int iterations, int nextReport, Message method) {}

  private static final int MAX_ITERATIONS = 20_000;

  /** A step has at most this many iterations, and fewer where products with S are costly. */
  private static final int ITERATIONS_PER_STEP = 64;

  private static final double MULTIPLICATIONS_PER_STEP = 1e9;

  private final Problem problem;
  private final double usualTolerance;
  private final Method method;
  private int iterations;
  private int nextReport = 1;

  public Descent(Problem problem, double usualTolerance, Method method) {
    this.problem = problem;
    this.usualTolerance = usualTolerance;
    this.method = method;
  }

  @Override
  public Optional<Solution> step(Consumer<Round> progress) {
    FitSettings.Solving solving = problem.settings().solving();
    double width = Pooled.factored(problem) ? 2.0 * problem.rows() : problem.features();
    double perProduct = width * problem.features() * problem.components();
    for (int i = 0; i < ITERATIONS_PER_STEP && i * perProduct < MULTIPLICATIONS_PER_STEP; i++) {
      Step step = method.iterate();
      iterations++;
      boolean converged = step.residual() <= solving.toleranceOr(usualTolerance);
      boolean last = converged || iterations >= solving.maxRoundsOr(MAX_ITERATIONS);
      if (last || iterations == nextReport) {
        progress.accept(Round.of(iterations, problem.unit() * step.objective(), step.residual()));
        nextReport += 1 + iterations / 50;
      }
      if (last) {
        return Optional.of(method.solution(iterations, converged));
      }
    }
    return Optional.empty();
  }

  @Override
  public Message save() {
    return Message.of(new State(iterations, nextReport, method.save()));
  }

  @Override
  public void restore(Message saved) {
    State state = saved.as(State.class);
    iterations = state.iterations();
    nextReport = state.nextReport();
    method.restore(state.method());
  }
}
