package dev.spca.batch.internal.federated.faps;

import dev.spca.batch.internal.federated.Iteration.End;
import dev.spca.batch.internal.federated.Iteration.Start;
import dev.spca.batch.internal.manifold.Stiefel;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Outcome;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;

/**
 * The centre of FAPS, and of any subspace iteration: Z ← orth(Σ Yᵢ).
 *
 * <p>The run ends when the objective changes by less than the tolerance, as in the paper, and Z has
 * come to rest: the objective alone is blind to components of far less variance than the first.
 */
public final class PowerCentre implements Centre<End> {
  /**
   * How to run.
   *
   * @param maxMomentum the most of Nesterov's momentum that Z may gather; 0 for none
   * @param shown the progress shows this multiple of tr(ZᵀSZ) as the objective
   */
  public record Plan(double tolerance, int maxRounds, double maxMomentum, double shown) {
    /** To the user's tolerance, or else the paper's. */
    public static Plan exact(Problem problem, double maxMomentum) {
      FitSettings.Solving solving = problem.settings().solving();
      return new Plan(
          solving.toleranceOr(1e-10), solving.maxRoundsOr(3000), maxMomentum, problem.unit());
    }
  }

  /** Z, and the momentum that went into it. */
  public record Broadcast(Matrix consensus, double momentum) {}

  /** A site's reply: its product Yᵢ, and tr(ZᵀSᵢZ). */
  public record Product(Matrix product, double variance) {}

  /** The weight of a squared step beside a relative change of the objective. */
  private static final double STEP_WEIGHT = 0.01;

  private final Plan plan;

  /** The last iterate, and what was broadcast: the same, carried on by the momentum. */
  private Matrix iterate;

  private Matrix consensus;
  private double variance;
  private int streak;
  private int rounds;

  public PowerCentre(Plan plan, Start start) {
    this.plan = plan;
    iterate = start.basis();
    consensus = iterate;
    rounds = start.rounds();
  }

  @Override
  public Message start() {
    return Message.of(new Broadcast(consensus, momentum()));
  }

  private double momentum() {
    return Math.max(0, Math.min(plan.maxMomentum(), (streak - 1.0) / (streak + 2.0)));
  }

  @Override
  public Outcome<End> step(Message sum) {
    Product replies = sum.as(Product.class);
    Matrix next = Lapack.orthonormalize(replies.product());
    double reached = replies.variance();
    Matrix step = Subspaces.outside(consensus, next);
    double residual =
        Math.max(Math.abs(reached - variance) / reached, STEP_WEIGHT * step.dot(step));
    Round progress = Round.of(++rounds, plan.shown() * reached, residual);
    boolean converged = residual <= plan.tolerance();
    if (converged || rounds >= plan.maxRounds()) {
      return Outcome.done(new End(next, 0, 0, converged, rounds), progress);
    }
    // The momentum starts again when the objective falls or the step turns against it.
    Matrix stepped = next.minus(Stiefel.aligned(consensus, next));
    boolean overshot =
        reached < variance || stepped.dot(next.minus(Stiefel.aligned(iterate, next))) < 0;
    streak = overshot ? 0 : streak + 1;
    consensus = Stiefel.extrapolate(next, iterate, momentum());
    iterate = next;
    variance = reached;
    return Outcome.next(start(), progress);
  }

  private record State(Matrix iterate, Matrix consensus, double variance, int streak, int rounds) {}

  @Override
  public Message save() {
    return Message.of(new State(iterate, consensus, variance, streak, rounds));
  }

  @Override
  public void restore(Message saved) {
    State state = saved.as(State.class);
    iterate = state.iterate();
    consensus = state.consensus();
    variance = state.variance();
    streak = state.streak();
    rounds = state.rounds();
  }
}
