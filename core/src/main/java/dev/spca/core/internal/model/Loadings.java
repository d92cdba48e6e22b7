package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Readable components for a subspace found by the GradFPS family.
 *
 * @param matrix unit-length loadings, features by components, largest variance first
 * @param warnings what a reader of them should know
 */
public record Loadings(Matrix matrix, List<String> warnings) {

  /**
   * How to get from a subspace to loadings.
   *
   * @param lambda the solver's penalty. With 0 the components are plain principal axes
   * @param maxFeatures the most loadings in a component; {@link Integer#MAX_VALUE} for no limit
   */
  public record Recipe(double lambda, boolean refine, int maxFeatures) {}

  /** Rotates, refines and orders an orthonormal basis, for data without gaps. */
  public static Loadings of(Covariance covariance, Matrix subspace, Recipe recipe) {
    double[] complete = new double[covariance.size()];
    Arrays.fill(complete, 1);
    return of(covariance, subspace, recipe, complete);
  }

  /** The same, where each feature is present in the share {@code coverage} of the rows. */
  public static Loadings of(
      Covariance covariance, Matrix subspace, Recipe recipe, double[] coverage) {
    double[] variances = covariance.diagonal();
    Covariance normalised = covariance.scaled(1 / Vectors.max(variances));
    boolean plain = recipe.lambda() == 0;
    Matrix loadings = plain ? subspace : Varimax.rotate(subspace);
    List<String> warnings = new ArrayList<>();
    if (recipe.refine() && (!plain || recipe.maxFeatures() < variances.length)) {
      double noiseLevel = Penalty.selectionLevel(variances, recipe.lambda());
      Refinement.Result refined =
          new Refinement(normalised, noiseLevel, coverage, recipe.maxFeatures()).refine(loadings);
      loadings = refined.loadings();
      if (refined.starved()) {
        warnings.add(Warnings.STARVED);
      }
    } else {
      loadings = keepLargest(loadings, recipe.maxFeatures());
    }
    double[] along = loadings.transposeTimes(normalised.times(loadings)).diagonal();
    return new Loadings(Arrangement.byVariance(loadings, along), warnings);
  }

  /** Each column cut to its {@code count} largest entries, less rounding dust, at unit length. */
  public static Matrix keepLargest(Matrix loadings, int count) {
    Matrix kept = loadings.unitColumns().map(x -> Math.abs(x) > 1e-10 ? x : 0);
    if (count < loadings.rows()) {
      Matrix all = kept;
      kept = Matrix.zeros(all.rows(), all.columns());
      for (int k = 0; k < all.columns(); k++) {
        for (int j : Vectors.largest(all.selectColumns(k).rowSquares(), count)) {
          kept.set(j, k, all.get(j, k));
        }
      }
    }
    return kept.unitColumns();
  }

  /** Whether no unit column lies nearly in the span of the others. */
  static boolean independent(Matrix loadings) {
    double[] values = Lapack.eigen(loadings.transposeTimes(loadings)).values();
    return values[values.length - 1] > 0.01;
  }
}
