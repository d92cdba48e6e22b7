package dev.spca.batch.internal.federated;

import dev.spca.batch.Regularizer;
import dev.spca.batch.internal.federated.Federated.Stage;
import dev.spca.batch.internal.federated.Iteration.End;
import dev.spca.batch.internal.federated.Iteration.Start;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.MessageReader;
import dev.spca.batch.internal.protocol.Outcome;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.batch.internal.solver.Residuals;
import dev.spca.batch.internal.solver.Solution;
import dev.spca.batch.internal.solver.Variable;
import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Arrangement;
import dev.spca.core.internal.model.Loadings;
import java.util.List;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** The centre of {@link Federated}. */
final class FederatedCentre implements Centre<Solution> {
  private final Problem problem;
  private final List<Iteration> iterations;
  private Stage stage = Stage.ITERATE;
  private int current;
  private Start start;
  private Centre<End> running;
  private End end;
  private double objective;

  FederatedCentre(Problem problem, List<Iteration> iterations) {
    this.problem = problem;
    this.iterations = iterations;
    RandomGenerator random = new SplittableRandom(problem.settings().solving().seed());
    Matrix guess = Matrix.gaussian(problem.features(), problem.components(), random);
    start = new Start(Lapack.orthonormalize(guess), new double[0], 0);
    running = iterations.get(0).centre(problem, start);
    end = new End(Matrix.zeros(0, 0), 0, 0, false, 0);
  }

  @Override
  public Message start() {
    return iterate(running.start());
  }

  @Override
  public Outcome<Solution> step(Message sum) {
    return switch (stage) {
      case ITERATE -> advance(running.step(sum));
      case AXES -> Outcome.next(arrange(sum.reader().matrix()));
      case RESIDUALS -> Outcome.done(solution(sum.reader()));
    };
  }

  private Outcome<Solution> advance(Outcome<End> outcome) {
    if (outcome instanceof Outcome.Next<End> next) {
      return new Outcome.Next<>(iterate(next.broadcast()), next.progress());
    }
    end = ((Outcome.Done<End>) outcome).result();
    return new Outcome.Next<>(ask(Stage.AXES, end.basis()), outcome.progress());
  }

  /** Turns a dense basis into principal axes, and puts a sparse one in order of variance. */
  private Message arrange(Matrix projected) {
    objective = iterations.get(current).objective(projected.trace(), end);
    Eigenpairs axes = Lapack.eigen(projected);
    Matrix principal = end.basis().times(axes.vectors());
    if (current + 1 < iterations.size()) {
      start = new Start(principal, axes.values(), end.rounds());
      running = iterations.get(++current).centre(problem, start);
      return iterate(running.start());
    }
    boolean rotationIsFree =
        end.lambda() == 0 || problem.settings().gossip().regularizer() == Regularizer.L21;
    Matrix arranged =
        rotationIsFree
            ? Arrangement.positive(principal)
            : Arrangement.byVariance(end.basis(), projected.diagonal());
    end = new End(arranged, end.lambda(), end.penalty(), end.converged(), end.rounds());
    return ask(Stage.RESIDUALS, loadings());
  }

  private Matrix loadings() {
    return Loadings.keepLargest(end.basis(), problem.maxFeatures());
  }

  private Solution solution(MessageReader in) {
    Residuals residuals = new Residuals(in.matrix(), in.numbers());
    Matrix loadings = loadings();
    return new Solution.Principal(
        new Solution.Ending(
            end.lambda(),
            Solution.status(end.converged()),
            objective,
            OptionalDouble.empty(),
            end.rounds(),
            List.of()),
        new Variable(end.basis(), false),
        loadings,
        residuals.projected(),
        residuals.detector(problem, loadings),
        List.of());
  }

  private Message iterate(Message broadcast) {
    stage = Stage.ITERATE;
    return Message.writer().choice(stage).count(current).message(broadcast).finish();
  }

  private Message ask(Stage next, Matrix basis) {
    stage = next;
    return Message.writer().choice(stage).matrix(basis).finish();
  }

  @Override
  public Message save() {
    return Message.writer()
        .choice(stage)
        .count(current)
        .number(objective)
        .matrix(start.basis())
        .numbers(start.variances())
        .count(start.rounds())
        .matrix(end.basis())
        .number(end.lambda())
        .number(end.penalty())
        .flag(end.converged())
        .count(end.rounds())
        .message(running.save())
        .finish();
  }

  @Override
  public void restore(Message state) {
    MessageReader in = state.reader();
    stage = in.choice(Stage.class);
    current = in.integer();
    objective = in.number();
    start = new Start(in.matrix(), in.numbers(), in.integer());
    end = new End(in.matrix(), in.number(), in.number(), in.flag(), in.integer());
    running = iterations.get(current).centre(problem, start);
    running.restore(in.message());
  }
}
