package dev.spca.batch.internal.pooled.amanpg;

import dev.spca.batch.internal.manifold.Backtracking;
import dev.spca.batch.internal.manifold.Stiefel;
import dev.spca.batch.internal.pooled.Descent;
import dev.spca.batch.internal.pooled.Pool;
import dev.spca.batch.internal.pooled.Pooled;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.batch.internal.solver.Solution;
import dev.spca.batch.internal.solver.Variable;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Arrangement;
import dev.spca.core.internal.model.Loadings;
import dev.spca.core.internal.model.LoadingsSearch;
import dev.spca.core.internal.model.Warnings;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.DoubleFunction;

/**
 * Algorithm 1 of Chen, Ma, Xue and Zou, "An Alternating Manifold Proximal Gradient Method for
 * Sparse PCA and Sparse CCA", on the {@link ElasticNet} model. An iteration takes two products with
 * S, and its line searches none.
 */
public final class Amanpg implements Descent.Method {
  /** On the relative change of the objective. */
  private static final double TOLERANCE = 1e-10;

  /** B with its image SB. */
  private record Sparse(Matrix matrix, Matrix image) {}

  private final Problem problem;
  private final Pool pool;
  private final ElasticNet model;
  private final double rotationStep;
  private Matrix rotation;
  private Sparse sparse;

  private Amanpg(Problem problem, Pool pool) {
    this.problem = problem;
    this.pool = pool;
    model = ElasticNet.of(problem, pool.products());
    rotationStep = 100.0 / model.covariance().size();
    rotation = model.axes().vectors();
    Matrix first = model.capped(rotation);
    sparse = new Sparse(first, model.covariance().times(first));
  }

  /** A {@link Pooled.Method}. */
  public static Pooled.Run start(Problem problem, Pool pool) {
    return new Descent(problem, TOLERANCE, new Amanpg(problem, pool));
  }

  @Override
  public Descent.Step iterate() {
    double before = value(rotation, sparse);
    stepRotation(before);
    stepSparse(value(rotation, sparse));
    double after = value(rotation, sparse);
    double change = Math.abs(before - after);
    return new Descent.Step(after, change == 0 ? 0 : change / Math.abs(after));
  }

  /** A has no penalty, so its subproblem is a Riemannian gradient step. */
  private void stepRotation(double value) {
    Matrix from = rotation;
    Matrix move = Stiefel.tangent(from, sparse.image()).times(2 * rotationStep);
    rotation =
        Backtracking.search(
                value,
                move.dot(move) / rotationStep,
                length -> Stiefel.retract(from.plus(length, move)),
                trial -> value(trial, sparse))
            .orElse(from);
  }

  /** B is free, so its subproblem is a proximal step. A cap on its non-zeros allows no shorter. */
  private void stepSparse(double value) {
    Sparse from = sparse;
    Matrix target =
        model.proximalStep(from.matrix(), model.covariance().times(rotation), from.image());
    Sparse whole = new Sparse(target, model.covariance().times(target));
    Matrix move = target.minus(from.matrix());
    DoubleFunction<Sparse> trial =
        length ->
            length == 1 || model.isCapped()
                ? whole
                : new Sparse(
                    from.matrix().plus(length, move),
                    from.image().plus(length, whole.image().minus(from.image())));
    sparse =
        Backtracking.search(
                value, move.dot(move) / model.step(), trial, each -> value(rotation, each))
            .orElse(whole);
  }

  private double value(Matrix a, Sparse b) {
    return model.value(a, b.matrix(), b.image());
  }

  @Override
  public Solution solution(int iterations, boolean converged) {
    Matrix variable = sparse.matrix();
    if (problem.settings().sparsity().lambdas().size() > 1) {
      variable = Arrangement.positive(variable);
    } else {
      Matrix unit = variable.unitColumns();
      double[] variances = unit.transposeTimes(model.covariance().times(unit)).diagonal();
      variable = Arrangement.byVariance(variable, variances);
    }
    Matrix loadings = Loadings.keepLargest(variable, Integer.MAX_VALUE);
    int[] empty = Vectors.where(loadings.columns(), k -> loadings.columnNorm(k) == 0);
    fill(loadings, empty);
    LoadingsSearch search = pool.search(problem.lambda(0));
    boolean refined = problem.isAutomatic();
    // With its penalties given, this is Zou, Hastie and Tibshirani's model, and reports as they do.
    return pool.solution(
            new Solution.Ending(
                Vectors.sum(model.lambdas()) / loadings.columns(),
                Solution.status(converged),
                value(rotation, sparse),
                OptionalDouble.empty(),
                iterations,
                empty.length == 0 || refined ? List.of() : List.of(Warnings.STARVED)),
            new Variable(variable, false),
            refined
                ? search.fromSubspace(Lapack.orthonormalize(loadings))
                : search.fromComponents(loadings),
            List.of())
        .withAdjustedVariance(problem.lambda(0).isPresent());
  }

  /** Gives each empty component the strongest feature of its principal axis, unused if possible. */
  private void fill(Matrix loadings, int[] empty) {
    for (int k : empty) {
      double[] used = loadings.rowSquares();
      double[] strength = model.axes().vectors().selectColumns(k).rowSquares();
      Arrays.setAll(strength, j -> strength[j] + (used[j] == 0 ? 1 : 0));
      loadings.set(Vectors.largest(strength, 1)[0], k, 1);
    }
  }

  private record State(Matrix rotation, Sparse sparse) {}

  @Override
  public Message save() {
    return Message.of(new State(rotation, sparse));
  }

  @Override
  public void restore(Message saved) {
    State state = saved.as(State.class);
    rotation = state.rotation();
    sparse = state.sparse();
  }
}
