package dev.spca.benchmarks.batch;

import dev.spca.batch.internal.pooled.Descent;
import dev.spca.batch.internal.pooled.Pool;
import dev.spca.batch.internal.pooled.amanpg.ElasticNet;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.batch.internal.solver.Solution;
import dev.spca.batch.internal.solver.Variable;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** PALM (Bolte, Sabach and Teboulle) on the elastic-net model, with the A-ManPG paper's steps. */
final class Palm implements Supplier<Descent.Step> {
  private final ElasticNet model;
  private Matrix rotation;
  private Matrix sparse;
  private Matrix image;
  private double value;

  private Palm(ElasticNet model) {
    this.model = model;
    rotation = model.axes().vectors();
    sparse = rotation;
    image = model.covariance().times(sparse);
  }

  static Solution solve(Problem problem, Pool pool, Consumer<Round> progress) {
    Palm palm = new Palm(ElasticNet.of(problem, pool.products()));
    Descent descent = Descent.run(problem, 1e-10, palm, progress);
    return pool.solution(
        new Solution.Ending(
            palm.model.lambdas()[0],
            Solution.status(descent.converged()),
            palm.value,
            OptionalDouble.empty(),
            descent.iterations(),
            List.of()),
        new Variable(palm.sparse, false),
        palm.sparse.unitColumns(),
        List.of());
  }

  @Override
  public Descent.Step get() {
    rotation = Lapack.polar(rotation.plus(2, image));
    sparse = model.proximalStep(sparse, model.covariance().times(rotation), image);
    image = model.covariance().times(sparse);
    double before = value;
    value = model.value(rotation, sparse, image);
    return new Descent.Step(value, Math.abs(1 - before / value));
  }
}
