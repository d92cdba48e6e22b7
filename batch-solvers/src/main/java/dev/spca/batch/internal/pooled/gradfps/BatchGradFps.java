package dev.spca.batch.internal.pooled.gradfps;

import dev.spca.batch.PathPoint;
import dev.spca.batch.internal.pooled.Pool;
import dev.spca.batch.internal.pooled.Pooled;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.batch.internal.solver.Solution;
import dev.spca.batch.internal.solver.Variable;
import dev.spca.core.SolverReport;
import dev.spca.core.internal.fps.FpsOutcome;
import dev.spca.core.internal.fps.FpsProgress;
import dev.spca.core.internal.fps.FpsSolution;
import dev.spca.core.internal.fps.GradFps;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Components;
import dev.spca.core.internal.model.Covariance;
import dev.spca.core.internal.model.Loadings;
import dev.spca.core.internal.model.LoadingsSearch;
import dev.spca.core.internal.model.Penalty;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * {@link GradFps} on the pooled covariance. If a path of penalties is asked for, its solves come
 * first, each starting where the one before it ended, and then the fit's own.
 */
public final class BatchGradFps implements Pooled.Run {
  /** The path only guides a choice, so its solves stop sooner. */
  private static final GradFps.Limits PATH_LIMITS = new GradFps.Limits(1e-3, 1000, 500);

  private final Problem problem;
  private final Pool pool;
  private final Covariance covariance;
  private final double automatic;
  private final double lambda;
  private final double[] pathLambdas;
  private final List<PathPoint> path = new ArrayList<>();
  private @Nullable GradFps solver;
  private @Nullable FpsProgress progress;

  /** A {@link Pooled.Method}. */
  public BatchGradFps(Problem problem, Pool pool) {
    this.problem = problem;
    this.pool = pool;
    covariance = pool.entries();
    automatic = Penalty.automatic(covariance, (double) problem.rows());
    lambda = problem.lambda(0).orElse(automatic);
    pathLambdas = pathLambdas(problem.settings().sparsity().path());
  }

  /**
   * Evenly spaced logarithms, from the penalty that leaves one feature in each component down to
   * half the fit's own.
   */
  private double[] pathLambdas(int points) {
    double highest = points == 0 ? 0 : Penalty.highest(covariance, (double) problem.rows());
    double lowest = Math.min(highest, lambda > 0 ? lambda : automatic) / 2;
    return IntStream.range(0, points)
        .mapToDouble(i -> highest * Math.pow(lowest / highest, i / (points - 1.0)))
        .toArray();
  }

  @Override
  public Optional<Solution> step(Consumer<Round> told) {
    FpsOutcome outcome = progress == null ? solver().begin(null) : solver().step(progress);
    if (outcome instanceof FpsSolution found) {
      told.accept(
          round(found.iterations(), found.objective(), found.gap(), found.warmStart().features()));
      if (path.size() == pathLambdas.length) {
        return Optional.of(solution(found));
      }
      path.add(pathPoint(found, pathLambdas[path.size()]));
      solver = null;
      progress =
          path.size() == pathLambdas.length
              ? null
              : (FpsProgress) solver().begin(found.warmStart());
    } else {
      progress = (FpsProgress) outcome;
      if (progress.iterations() > 0) {
        told.accept(
            round(
                progress.iterations(), progress.objective(), progress.gap(), progress.features()));
      }
    }
    return Optional.empty();
  }

  private Round round(int iterations, double objective, double gap, int[] workingSet) {
    return Round.of(Math.max(1, iterations), problem.unit() * objective, gap)
        .withWorkingSet(workingSet.length);
  }

  private GradFps solver() {
    if (solver == null) {
      solver =
          path.size() < pathLambdas.length
              ? new GradFps(covariance, problem.components(), pathLambdas[path.size()], PATH_LIMITS)
              : new GradFps(covariance, problem.components(), lambda, limits());
    }
    return solver;
  }

  /**
   * A user who sets the rounds has chosen to wait: the work is then not limited, and the set may be
   * larger.
   */
  private GradFps.Limits limits() {
    FitSettings.Solving solving = problem.settings().solving();
    GradFps.Limits usual = GradFps.Limits.BATCH;
    return new GradFps.Limits(
        solving.toleranceOr(usual.tolerance()),
        solving.maxRoundsOr(usual.iterations()),
        (solving.maxRounds() == null ? 1 : 2) * usual.workingSet(),
        solving.maxRounds() == null ? usual.work() : Double.POSITIVE_INFINITY);
  }

  private Solution solution(FpsSolution found) {
    List<String> hints = new ArrayList<>();
    if (found.status() != SolverReport.Status.CONVERGED && lambda < automatic) {
      hints.add(
          String.format(
              Locale.ROOT,
              "the gap is %.2g with %,d features in the working set: this --lambda is hard to solve for. The automatic one, %.3g, is easier, and --keep-variance 1 then keeps every significant loading",
              found.gap(),
              found.warmStart().features().length,
              problem.unit() * automatic));
    }
    Loadings loadings = search(problem.lambda(0)).fromSubspace(found.subspace());
    pool.offerFewer(loadings, search -> search.fromSubspace(found.subspace()));
    return pool.solution(
        new Solution.Ending(
            lambda,
            found.status(),
            found.objective(),
            OptionalDouble.of(found.gap()),
            Math.max(1, found.iterations()),
            hints),
        new Variable(found.factor(), true),
        loadings,
        path);
  }

  private LoadingsSearch search(OptionalDouble given) {
    return pool.search(
        given.stream()
            .map(penalty -> Penalty.forSelection(covariance, (double) problem.rows(), penalty))
            .findAny());
  }

  private PathPoint pathPoint(FpsSolution found, double penalty) {
    Matrix loadings = search(OptionalDouble.of(penalty)).fromSubspace(found.subspace()).matrix();
    double[] added =
        Components.addedToSpan(loadings, loadings.transposeTimes(covariance.times(loadings)));
    return new PathPoint(
        problem.unit() * penalty,
        loadings.nonZeroRows().length,
        Vectors.sum(added) / Vectors.sum(problem.variances()),
        found.status());
  }

  private record State(List<PathPoint> path, Optional<FpsProgress> progress) {}

  @Override
  public Message save() {
    return Message.of(new State(path, Optional.ofNullable(progress)));
  }

  @Override
  public void restore(Message saved) {
    State state = saved.as(State.class);
    path.addAll(state.path());
    progress = state.progress().orElse(null);
  }
}
