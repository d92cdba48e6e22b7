package dev.spca.batch.internal.federated;

import dev.spca.batch.internal.federated.Iteration.End;
import dev.spca.batch.internal.federated.Iteration.Start;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.MessageReader;
import dev.spca.batch.internal.protocol.Outcome;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;

/**
 * The centre of FAPS, and of any subspace iteration: Z ← orth(Σ Yᵢ). Each site replies with its Yᵢ
 * and with tr(ZᵀSᵢZ).
 *
 * <p>The run ends when the objective changes by less than the tolerance, as in the paper, and Z has
 * come to rest: the objective alone is blind to components of far less variance than the first.
 */
public final class PowerCentre implements Centre<End> {
  public static final double TOLERANCE = 1e-10;
  public static final int MAX_ROUNDS = 3000;

  /** The weight of a squared step beside a relative change of the objective. */
  private static final double STEP_WEIGHT = 0.01;

  private final double unit;
  private final double tolerance;
  private final int maxRounds;
  private Matrix consensus;
  private double variance;
  private int rounds;

  public PowerCentre(Problem problem, Start start) {
    this(
        problem.unit(),
        start,
        problem.settings().solving().toleranceOr(TOLERANCE),
        problem.settings().solving().maxRoundsOr(MAX_ROUNDS));
  }

  /** The progress shows {@code unit}·tr(ZᵀSZ) as the objective. */
  PowerCentre(double unit, Start start, double tolerance, int maxRounds) {
    this.unit = unit;
    this.tolerance = tolerance;
    this.maxRounds = maxRounds;
    consensus = start.basis();
    rounds = start.rounds();
  }

  @Override
  public Message start() {
    return Message.writer().matrix(consensus).finish();
  }

  @Override
  public Outcome<End> step(Message sum) {
    MessageReader in = sum.reader();
    Matrix next = Lapack.orthonormalize(in.matrix());
    double reached = in.number();
    double step = Subspaces.outside(next, consensus).norm();
    double residual = Math.max(Math.abs(reached - variance) / reached, STEP_WEIGHT * step * step);
    consensus = next;
    variance = reached;
    Round progress = Round.of(++rounds, unit * variance, residual);
    boolean converged = residual <= tolerance;
    return converged || rounds >= maxRounds
        ? Outcome.done(new End(consensus, 0, 0, converged, rounds), progress)
        : Outcome.next(start(), progress);
  }

  @Override
  public Message save() {
    return Message.writer().matrix(consensus).number(variance).count(rounds).finish();
  }

  @Override
  public void restore(Message state) {
    MessageReader in = state.reader();
    consensus = in.matrix();
    variance = in.number();
    rounds = in.integer();
  }
}
