package dev.spca.benchmarks.batch;

import dev.spca.batch.internal.pooled.Descent;
import dev.spca.batch.internal.pooled.Pool;
import dev.spca.batch.internal.pooled.Pooled;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.batch.internal.solver.Solution;
import dev.spca.batch.internal.solver.Variable;
import dev.spca.core.internal.fps.Fantope;
import dev.spca.core.internal.fps.GradFps;
import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lanczos;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.SymmetricOperator;
import dev.spca.core.internal.linalg.Vectors;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/**
 * ADMM-FPS (Vu, Cho, Lei and Rohe), with a whole eigendecomposition in each iteration and a penalty
 * ρ that balances the two residuals. It stops on the duality gap that GradFPS stops on.
 */
final class AdmmFps implements Descent.Method {
  private static final double IMBALANCE = 5;

  private final Pool pool;
  private final Matrix covariance;
  private final int components;
  private final double lambda;
  private Matrix leading;
  private Matrix sparse;
  private Matrix dual;
  private double rho = 3;
  private Descent.Step last = new Descent.Step(0, 1);

  private AdmmFps(Problem problem, Pool pool) {
    this.pool = pool;
    covariance = pool.entries().columns(IntStream.range(0, problem.features()).toArray());
    components = problem.components();
    lambda = problem.lambda(0).orElse(problem.noise());
    leading = Lapack.leading(covariance, components).vectors();
    sparse = leading.timesTranspose(leading);
    dual = covariance.times(0);
  }

  static Pooled.Run start(Problem problem, Pool pool) {
    return new Descent(problem, GradFps.Limits.BATCH.tolerance(), new AdmmFps(problem, pool));
  }

  @Override
  public Solution solution(int iterations, boolean converged) {
    return pool.solution(
        new Solution.Ending(
            lambda,
            Solution.status(converged),
            last.objective(),
            OptionalDouble.of(last.residual()),
            iterations,
            List.of()),
        new Variable(sparse, false),
        pool.search(OptionalDouble.of(lambda)).fromComponents(leading),
        List.of());
  }

  @Override
  public Descent.Step iterate() {
    Eigenpairs pairs = Lapack.eigen(sparse.plus(1 / rho, covariance.minus(dual)));
    double[] weights = Fantope.weights(pairs.values(), components);
    int rank = Vectors.where(weights.length, j -> weights[j] > 0).length;
    Matrix feasible = new Eigenpairs(weights, pairs.vectors()).first(rank).compose(w -> w);
    leading = pairs.vectors().firstColumns(components);
    Matrix previous = sparse;
    sparse = feasible.plus(1 / rho, dual).softThreshold(lambda / rho);
    dual = dual.plus(rho, feasible.minus(sparse));

    double primal = feasible.minus(sparse).norm();
    double moved = rho * sparse.minus(previous).norm() / covariance.norm();
    if (primal > IMBALANCE * moved) {
      rho *= 2;
    } else if (moved > IMBALANCE * primal) {
      rho /= 2;
    }
    double objective = covariance.dot(feasible) - lambda * feasible.l1Norm();
    SymmetricOperator shifted = SymmetricOperator.of(covariance.minus(dual));
    double bound = Lanczos.leading(shifted, components, leading, 1e-6).upperSum();
    last = new Descent.Step(objective, GradFps.gap(objective, bound));
    return last;
  }
}
