package dev.spca.batch;

import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Components;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Small problems and short ways to fit them. */
public final class Fits {
  public static final FitSettings.Input STANDARDISED = new FitSettings.Input(true, true, null);

  private Fits() {}

  /** Consecutive rows, as evenly as possible. */
  public static List<Shard> split(Matrix rows, int sites) {
    return IntStream.range(0, sites)
        .mapToObj(
            i ->
                Shard.of(
                    "site-" + (i + 1) + ".csv",
                    slice(rows, i * rows.rows() / sites, (i + 1) * rows.rows() / sites)))
        .toList();
  }

  public static Matrix slice(Matrix rows, int from, int to) {
    return rows.selectRows(IntStream.range(from, to).toArray());
  }

  public static FitResult.Pca fit(FitSettings settings, List<Shard> shards) {
    return (FitResult.Pca) Fit.pca(settings, shards.size()).run(shards);
  }

  public static FitResult.Pca fit(FitSettings settings, Matrix rows, int sites) {
    return fit(settings, split(rows, sites));
  }

  public static Matrix loadings(SparseModel model) {
    return Components.loadings(model.features(), model.components());
  }

  public static Matrix covariance(Matrix rows) {
    double[] means = new double[rows.columns()];
    Arrays.setAll(means, j -> Vectors.sum(rows.column(j)) / rows.rows());
    Matrix centred = Matrix.of(rows.rows(), rows.columns(), (i, j) -> rows.get(i, j) - means[j]);
    return centred.transposeTimes(centred).times(1.0 / rows.rows());
  }

  public static Matrix correlation(Matrix rows) {
    Matrix covariance = covariance(rows);
    double[] factors = Arrays.stream(covariance.diagonal()).map(v -> 1 / Math.sqrt(v)).toArray();
    return covariance.scaleRows(factors).scaleColumns(factors);
  }
}
