package dev.spca.batch.internal.pooled;

import dev.spca.batch.PathPoint;
import dev.spca.batch.internal.data.Scaling;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.batch.internal.solver.Solution;
import dev.spca.batch.internal.solver.Variable;
import dev.spca.core.Component;
import dev.spca.core.internal.fps.FpsSolution;
import dev.spca.core.internal.fps.GradFps;
import dev.spca.core.internal.fps.WarmStart;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Components;
import dev.spca.core.internal.model.Covariance;
import dev.spca.core.internal.model.Loadings;
import dev.spca.core.internal.model.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/** {@link GradFps} on the pooled covariance, and along a path of penalties if one is asked for. */
public final class BatchGradFps implements Pooled.Method {
  /** The path only guides a choice, so its solves stop sooner. */
  private static final GradFps.Limits PATH_LIMITS = new GradFps.Limits(1e-3, 1000, 500);

  private static final int PANEL = 64;

  @Override
  public Solution solve(Problem problem, Pool pool, Consumer<Round> progress) {
    Covariance covariance = pool.entries();
    double lambda = problem.lambda(0).orElse(problem.noise());
    FitSettings.Solving solving = problem.settings().solving();
    GradFps.Limits usual = GradFps.Limits.BATCH;
    GradFps.Limits limits =
        new GradFps.Limits(
            solving.toleranceOr(usual.tolerance()),
            solving.maxRoundsOr(usual.iterations()),
            usual.workingSet());
    FpsSolution found =
        new GradFps(covariance, problem.components(), lambda, limits).solve(0, null);
    progress.accept(Round.of(found.rounds(), problem.unit() * found.objective(), found.gap()));
    Loadings loadings = loadings(problem, covariance, found, lambda);
    return pool.solution(
        new Solution.Ending(
            lambda,
            found.status(),
            found.objective(),
            OptionalDouble.of(found.gap()),
            found.rounds(),
            loadings.warnings()),
        new Variable(found.factor(), true),
        loadings.matrix(),
        problem.settings().sparsity().path() == 0 ? List.of() : path(problem, covariance, lambda));
  }

  private static Loadings loadings(
      Problem problem, Covariance covariance, FpsSolution found, double lambda) {
    Scaling scaling = problem.scaling();
    return Loadings.of(
        covariance,
        found.subspace(),
        new Loadings.Recipe(lambda, problem.settings().sparsity().refine(), problem.maxFeatures()),
        Arrays.stream(scaling.varying()).mapToDouble(j -> scaling.coverage()[j]).toArray());
  }

  /**
   * Evenly spaced logarithms, from the penalty that leaves one feature in each component down to
   * half the fit's own. Each solve starts where the one before it ended.
   */
  private static List<PathPoint> path(Problem problem, Covariance covariance, double own) {
    int points = problem.settings().sparsity().path();
    double highest = Math.max(largestCovariance(covariance), problem.noise());
    double lowest = Math.min(highest, own > 0 ? own : problem.noise()) / 2;
    List<String> names = Rows.positionalNames(problem.features());
    List<PathPoint> path = new ArrayList<>();
    WarmStart warm = null;
    for (int i = 0; i < points; i++) {
      double lambda = highest * Math.pow(lowest / highest, i / (points - 1.0));
      FpsSolution found =
          new GradFps(covariance, problem.components(), lambda, PATH_LIMITS).solve(0, warm);
      warm = found.warmStart();
      Matrix loadings = loadings(problem, covariance, found, lambda).matrix();
      Matrix projected = loadings.transposeTimes(covariance.times(loadings));
      double explained =
          Components.describe(names, loadings, projected, Vectors.sum(problem.variances())).stream()
              .mapToDouble(Component::explainedRatio)
              .sum();
      path.add(
          new PathPoint(
              problem.unit() * lambda, loadings.nonZeroRows().length, explained, found.status()));
    }
    return path;
  }

  private static double largestCovariance(Covariance covariance) {
    double largest = 0;
    for (int from = 0; from < covariance.size(); from += PANEL) {
      int to = Math.min(covariance.size(), from + PANEL);
      Matrix panel = covariance.upperColumns(from, to);
      for (int j = from; j < to; j++) {
        for (int i = 0; i < j; i++) {
          largest = Math.max(largest, Math.abs(panel.get(i, j - from)));
        }
      }
    }
    return largest;
  }
}
