package dev.spca.batch.internal.federated;

import dev.spca.batch.internal.federated.Iteration.Start;
import dev.spca.batch.internal.manifold.SparseNorm;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Penalty;
import dev.spca.core.internal.model.Varimax;
import java.util.stream.IntStream;

/** What the solvers of min −½tr(ZᵀSZ) + λ‖Z‖ make of the principal axes that they start from. */
public final class SparseStart {
  private SparseStart() {}

  /** The variance term ignores rotations, so the start is the sparsest-looking one. */
  public static Matrix basis(Start start) {
    return Varimax.rotate(start.basis());
  }

  /** The largest ℓ1 norm of a column: how much the manifold bends the penalty at this basis. */
  public static double densest(Matrix basis) {
    return IntStream.range(0, basis.columns())
        .mapToDouble(j -> basis.selectColumns(j).l1Norm())
        .max()
        .orElseThrow();
  }

  /**
   * The user's penalty, or else one just above the noise in SZ. For a feature of variance σ² that
   * has nothing to do with a component of variance a, that noise has variance σ²a/n. The weakest
   * component sets the level, so that the penalty does not empty it.
   */
  public static double lambda(Problem problem, Start start, SparseNorm norm) {
    double[] variances = start.variances();
    double typical = Penalty.typicalVariance(problem.variances());
    double weakest = Math.max(0, variances[variances.length - 1]);
    double wholeRow = norm == SparseNorm.ROWS ? Vectors.sum(variances) / problem.rows() : 0;
    double level = Penalty.noiseLevel(problem.variances(), (double) problem.rows());
    return problem.lambda(0).orElse(Math.sqrt(typical * (2 * weakest * level * level + wholeRow)));
  }
}
