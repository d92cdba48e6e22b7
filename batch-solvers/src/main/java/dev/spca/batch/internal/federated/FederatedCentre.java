package dev.spca.batch.internal.federated;

import dev.spca.batch.Regularizer;
import dev.spca.batch.internal.federated.Federated.Stage;
import dev.spca.batch.internal.federated.Iteration.End;
import dev.spca.batch.internal.federated.Iteration.Start;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Outcome;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.batch.internal.solver.Residuals;
import dev.spca.batch.internal.solver.Solution;
import dev.spca.batch.internal.solver.Variable;
import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Arrangement;
import dev.spca.core.internal.model.ComponentCounts;
import dev.spca.core.internal.model.Loadings;
import dev.spca.core.internal.model.LoadingsSearch;
import dev.spca.core.internal.model.PrincipalAxes;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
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
      case AXES -> Outcome.next(arrange(sum.as(Federated.Projected.class).covariance()));
      case RESIDUALS -> Outcome.done(solution(sum.as(Residuals.class)));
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
      current++;
      running = currentCentre();
      return iterate(running.start());
    }
    boolean rotationIsFree = end.lambda() == 0 || selectsWholeFeatures();
    if (current == 0) {
      start = new Start(principal, axes.values(), 0); // plain PCA, whose result is the axes
    }
    Matrix arranged =
        rotationIsFree
            ? Arrangement.positive(principal)
            : Arrangement.byVariance(end.basis(), projected.diagonal());
    end = new End(arranged, end.lambda(), end.penalty(), end.converged(), end.rounds());
    return ask(Stage.RESIDUALS, loadings().matrix());
  }

  /**
   * A sparse iteration at the automatic penalty looks for the groups alone, so that it splits none.
   */
  private Centre<End> currentCentre() {
    Start from = start;
    if (findsGroups()) {
      int groups =
          Math.max(
              1,
              ComponentCounts.of(
                      axes().pairs(),
                      problem.components(),
                      problem.variances(),
                      (double) problem.rows(),
                      ComponentCounts.NONE)
                  .groups());
      from =
          new Start(
              start.basis().firstColumns(groups),
              Arrays.copyOf(start.variances(), groups),
              start.rounds());
    }
    return iterations.get(current).centre(problem, from);
  }

  private boolean findsGroups() {
    return current > 0 && problem.isAutomatic() && !selectsWholeFeatures();
  }

  private boolean selectsWholeFeatures() {
    return problem.settings().gossip().regularizer() == Regularizer.L21;
  }

  private PrincipalAxes axes() {
    double[] values = Arrays.stream(start.variances()).map(value -> Math.max(0, value)).toArray();
    return new PrincipalAxes(new Eigenpairs(values, start.basis()));
  }

  private Loadings loadings() {
    LoadingsSearch search =
        problem.search(
            new FactorCovariance(axes().pairs(), problem.variances()),
            axes(),
            findsGroups() ? OptionalDouble.empty() : OptionalDouble.of(end.lambda()));
    return findsGroups()
        ? search.fromGroups(end.basis(), problem.components())
        : search.fromComponents(end.basis());
  }

  private Solution solution(Residuals residuals) {
    if (start.variances().length == 0) {
      // Format version 1 did not keep the axes of plain PCA, which are its result.
      start = new Start(end.basis(), residuals.projected().diagonal(), 0);
    }
    Loadings loadings = loadings();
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
        axes(),
        residuals.detector(problem, loadings.matrix()),
        List.of(),
        false);
  }

  private Message iterate(Message broadcast) {
    stage = Stage.ITERATE;
    return Message.of(
        new Federated.Request(
            stage, Optional.of(new Federated.Step(current, broadcast)), Optional.empty()));
  }

  private Message ask(Stage next, Matrix basis) {
    stage = next;
    return Message.of(new Federated.Request(stage, Optional.empty(), Optional.of(basis)));
  }

  private record State(
      Stage stage, int current, double objective, Start start, End end, Message running) {}

  @Override
  public Message save() {
    return Message.of(new State(stage, current, objective, start, end, running.save()));
  }

  @Override
  public void restore(Message saved) {
    State state = saved.as(State.class);
    stage = state.stage();
    current = state.current();
    objective = state.objective();
    start = state.start();
    end = state.end();
    running = currentCentre();
    running.restore(state.running());
  }
}
