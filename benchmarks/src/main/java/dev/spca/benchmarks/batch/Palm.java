package dev.spca.benchmarks.batch;

import dev.spca.batch.internal.pooled.Descent;
import dev.spca.batch.internal.pooled.Pool;
import dev.spca.batch.internal.pooled.Pooled;
import dev.spca.batch.internal.pooled.amanpg.ElasticNet;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.batch.internal.solver.Solution;
import dev.spca.batch.internal.solver.Variable;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import java.util.List;
import java.util.OptionalDouble;

/** PALM (Bolte, Sabach and Teboulle) on the elastic-net model, with the A-ManPG paper's steps. */
final class Palm implements Descent.Method {
  private final Pool pool;
  private final ElasticNet model;
  private Matrix rotation;
  private Matrix sparse;
  private Matrix image;
  private double value;

  private Palm(Problem problem, Pool pool) {
    this.pool = pool;
    model = ElasticNet.of(problem, pool.products());
    rotation = model.axes().vectors();
    sparse = rotation;
    image = model.covariance().times(sparse);
  }

  static Pooled.Run start(Problem problem, Pool pool) {
    return new Descent(problem, 1e-10, new Palm(problem, pool));
  }

  @Override
  public Solution solution(int iterations, boolean converged) {
    double lambda = model.lambdas()[0];
    return pool.solution(
        new Solution.Ending(
            lambda,
            Solution.status(converged),
            value,
            OptionalDouble.empty(),
            iterations,
            List.of()),
        new Variable(sparse, false),
        pool.search(OptionalDouble.of(lambda)).fromComponents(sparse.unitColumns()),
        List.of());
  }

  @Override
  public Descent.Step iterate() {
    rotation = Lapack.polar(rotation.plus(2, image));
    sparse = model.proximalStep(sparse, model.covariance().times(rotation), image);
    image = model.covariance().times(sparse);
    double before = value;
    value = model.value(rotation, sparse, image);
    return new Descent.Step(value, Math.abs(1 - before / value));
  }
}
