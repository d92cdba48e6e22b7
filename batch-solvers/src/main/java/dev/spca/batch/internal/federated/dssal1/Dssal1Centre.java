package dev.spca.batch.internal.federated.dssal1;

import dev.spca.batch.internal.federated.Iteration.End;
import dev.spca.batch.internal.federated.Iteration.Start;
import dev.spca.batch.internal.federated.SparseStart;
import dev.spca.batch.internal.federated.StallDetector;
import dev.spca.batch.internal.manifold.SparseNorm;
import dev.spca.batch.internal.manifold.Stiefel;
import dev.spca.batch.internal.manifold.TangentProblem;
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
 * DSSAL1's subproblem (16), min −½tr(ZᵀQZ) + λ‖Z‖₁ with Q = Σ(βXXᵀ − Λ), by manifold proximal
 * gradient steps whose own subproblems go to Uzawa's method.
 *
 * <p>The slow part of the problem is turning Z within its span, and the sites have no say in that.
 * So after the paper's one step the centre takes more, with the Q of lowest rank that agrees with
 * the product that it was sent.
 */
final class Dssal1Centre implements Centre<End> {
  private static final double TOLERANCE = 1e-6;
  private static final int MAX_ROUNDS = 50_000;
  private static final int UZAWA_STEPS = 10;
  private static final int WINDOW = 40;
  private static final double GROWTH = 1.5;

  private final Problem problem;
  private final double lambda;
  private final int centreSteps;
  private final StallDetector stalls = new StallDetector(WINDOW);
  private Matrix consensus;
  private Matrix multiplier = Matrix.zeros(0, 0);
  private double lastMove;
  private double boost = 1;
  private int rounds;

  Dssal1Centre(Problem problem, Start start, int centreSteps) {
    this.problem = problem;
    this.centreSteps = centreSteps;
    lambda = SparseStart.lambda(problem, start, SparseNorm.ENTRIES);
    consensus = SparseStart.basis(start);
    rounds = start.rounds();
  }

  @Override
  public Message start() {
    return Message.of(
        new Dssal1.Broadcast(consensus, lambda * SparseStart.densest(consensus), boost));
  }

  @Override
  public Outcome<End> step(Message sum) {
    Dssal1.Product replies = sum.as(Dssal1.Product.class);
    Matrix product = replies.product();
    double step = 1 / replies.penalty();
    double objective = lambda * consensus.l1Norm() - replies.variance() / 2;
    double disagreement = replies.distance() / replies.sites();

    Matrix anchor = consensus;
    TangentProblem first = subproblem(product, step);
    if (multiplier.rows() == 0) {
      multiplier = first.smoothMultiplier();
    }
    double move = descend(first);
    // The paper's rule (28), which allows a step of 1e-8·p·d at a tolerance of 1e-6.
    double residual = Math.max(disagreement, move / Math.max(1, anchor.data().length / 100.0));
    Round progress =
        Round.of(++rounds, problem.unit() * objective, residual).withConsensusError(disagreement);
    FitSettings.Solving solving = problem.settings().solving();
    boolean converged = residual <= solving.toleranceOr(TOLERANCE);
    if (converged || rounds >= solving.maxRoundsOr(MAX_ROUNDS)) {
      Matrix sparse = Stiefel.withZerosOf(first.newton(multiplier, 1e-12).target());
      return Outcome.done(
          new End(sparse, lambda, lambda * sparse.l1Norm(), converged, rounds), progress);
    }
    Matrix outside = Subspaces.outside(product, anchor);
    for (int k = 1; k < centreSteps && lastMove > move / centreSteps; k++) {
      // Q = YZ₀ᵀ + Z₀Yᵀ(I − Z₀Z₀ᵀ), for the product Y = QZ₀.
      Matrix modelled =
          product
              .times(anchor.transposeTimes(consensus))
              .plus(anchor.times(outside.transposeTimes(consensus)));
      descend(subproblem(modelled, step));
    }
    boost *= stalls.stalled(objective, residual) ? GROWTH : 1;
    return Outcome.next(start(), progress);
  }

  private TangentProblem subproblem(Matrix product, double step) {
    return new TangentProblem(
        consensus, consensus, product.times(-1), step, SparseNorm.ENTRIES, lambda);
  }

  /** Moves Z, and returns how far. */
  private double descend(TangentProblem subproblem) {
    TangentProblem.Answer answer = subproblem.uzawa(multiplier, lastMove, UZAWA_STEPS);
    multiplier = answer.multiplier();
    consensus = Lapack.polar(answer.target());
    lastMove = answer.move().norm();
    return lastMove;
  }

  private record State(
      Matrix consensus,
      Matrix multiplier,
      double lastMove,
      double boost,
      int rounds,
      Message stalls) {}

  @Override
  public Message save() {
    return Message.of(new State(consensus, multiplier, lastMove, boost, rounds, stalls.save()));
  }

  @Override
  public void restore(Message saved) {
    State state = saved.as(State.class);
    consensus = state.consensus();
    multiplier = state.multiplier();
    lastMove = state.lastMove();
    boost = state.boost();
    rounds = state.rounds();
    stalls.restore(state.stalls());
  }
}
