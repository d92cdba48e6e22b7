package dev.spca.batch.internal.fit;

import dev.spca.batch.PathPoint;
import dev.spca.batch.internal.solver.Variable;
import dev.spca.core.CcaModel;
import dev.spca.core.SparseModel;
import java.util.List;

/** What a fit ends with. */
public sealed interface FitResult {
  /**
   * The result of a PCA.
   *
   * @param path empty unless a penalty path was asked for
   */
  record Pca(SparseModel model, Variable solution, List<PathPoint> path) implements FitResult {}

  /** The result of a CCA. */
  record Cca(CcaModel model) implements FitResult {}
}
