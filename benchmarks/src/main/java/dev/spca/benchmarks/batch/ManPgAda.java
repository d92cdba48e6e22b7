package dev.spca.benchmarks.batch;

import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.federated.Iteration;
import dev.spca.batch.internal.federated.SparseStart;
import dev.spca.batch.internal.federated.faps.PowerCentre;
import dev.spca.batch.internal.manifold.SparseNorm;
import dev.spca.batch.internal.manifold.Stiefel;
import dev.spca.batch.internal.manifold.TangentProblem;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Outcome;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.core.internal.linalg.Matrix;

/**
 * ManPG-Ada (Chen, Ma, So and Zhang): manifold proximal gradient with a line search, and a step
 * that grows by 1% while whole steps succeed. The sites send SᵢZ, so each trial point costs a
 * round. It has DSSAL1's start and DSSAL1's bound on the last step.
 */
record ManPgAda(SparseNorm norm) implements Iteration {
  private static final double GROWTH = 1.01;

  @Override
  public Site site(Problem problem, int index, LocalCovariance data) {
    return LocalPower.SUBSPACE_ITERATION.site(problem, index, data);
  }

  @Override
  public Centre<End> centre(Problem problem, Start start) {
    return new Search(problem, start, norm);
  }

  private static final class Search implements Centre<End> {
    private final Problem problem;
    private final SparseNorm norm;
    private final double lambda;
    private final double safeStep;
    private Matrix point;
    private Matrix trial;
    private Matrix move;
    private Matrix multiplier;
    private double value = Double.POSITIVE_INFINITY;
    private double step;
    private double length = 1;
    private int rounds;

    Search(Problem problem, Start start, SparseNorm norm) {
      this.problem = problem;
      this.norm = norm;
      lambda = SparseStart.lambda(problem, start, norm);
      safeStep = 1 / start.variances()[0];
      step = safeStep;
      point = SparseStart.basis(start);
      trial = point;
      move = point.times(0);
      multiplier = Matrix.zeros(point.columns(), point.columns());
      rounds = start.rounds();
    }

    @Override
    public Message start() {
      return Message.of(new PowerCentre.Broadcast(trial, 0));
    }

    @Override
    public Outcome<End> step(Message sum) {
      PowerCentre.Product replies = sum.as(PowerCentre.Product.class);
      Matrix image = replies.product();
      double reached = lambda * norm.of(trial) - replies.variance() / 2;
      if (reached <= value - length * move.dot(move) / (2 * step) || length < 1e-3) {
        step = length == 1 ? step * GROWTH : Math.max(safeStep, step / GROWTH);
        accept(reached, image);
      } else {
        length /= 2;
      }
      trial = Stiefel.retract(point.plus(length, move));
      double residual = move.norm() / Math.max(1, point.data().length / 100.0);
      FitSettings.Solving solving = problem.settings().solving();
      boolean converged = residual <= solving.toleranceOr(1e-6);
      return ++rounds >= solving.maxRoundsOr(50_000) || converged
          ? Outcome.done(new End(trial, lambda, lambda * norm.of(trial), converged, rounds))
          : Outcome.next(start());
    }

    private void accept(double reached, Matrix image) {
      point = trial;
      value = reached;
      length = 1;
      TangentProblem.Answer answer =
          new TangentProblem(point, point, image.times(-1), step, norm, lambda)
              .newton(multiplier, 1e-13);
      multiplier = answer.multiplier();
      move = answer.move();
    }
  }
}
