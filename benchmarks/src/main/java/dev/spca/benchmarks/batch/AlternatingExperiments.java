package dev.spca.benchmarks.batch;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.Dataset;
import dev.spca.batch.SparseCca;
import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.batch.internal.pooled.Pooled;
import dev.spca.batch.internal.pooled.amanpg.Amanpg;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.CcaModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Components;
import dev.spca.testkit.internal.problems.CanonicalPairs;
import java.io.PrintStream;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Table 1 (first block) and table 5 (first two blocks) of the A-ManPG paper. */
public final class AlternatingExperiments {
  private static final int CCA_FEATURES = 300;

  private AlternatingExperiments() {}

  public static void sparsePca(PrintStream out) {
    Trials.table(
        out,
        "A-ManPG and PALM: 100 rows, 1,000 features, 6 components, λ = 0.1; medians of 5 seeds",
        "Ridge",
        "Solver",
        "Objective",
        "Zeros (%)",
        "Iterations",
        "Seconds");
    List<List<Shard>> problems = Trials.seeds(5, seed -> Trials.evenSites(noise(seed), 1));
    for (double ridge : new double[] {1, 10}) {
      solve(out, "A-ManPG", Amanpg::start, ridge, problems);
      solve(out, "PALM", Palm::start, ridge, problems);
    }
  }

  /** Gaussian rows, scaled so that the largest variance is 1. */
  private static Matrix noise(int seed) {
    Matrix rows = Matrix.gaussian(100, 1000, new SplittableRandom(seed));
    double largest = 0;
    for (int j = 0; j < rows.columns(); j++) {
      double mean = Vectors.sum(rows.column(j)) / rows.rows();
      largest = Math.max(largest, Math.pow(rows.columnNorm(j), 2) / rows.rows() - mean * mean);
    }
    return rows.times(1 / Math.sqrt(largest));
  }

  private static void solve(
      PrintStream out,
      String name,
      Pooled.Method method,
      double ridge,
      List<List<Shard>> problems) {
    // The paper stops on a change of 1e-5, in objectives of about −49 and −27.
    FitSettings settings =
        FitSettings.of(BatchAlgorithm.AMANPG, 6)
            .with(FitSettings.Sparsity.of(ridge, 0.1))
            .with(new FitSettings.Solving(ridge == 1 ? 1e-5 / 49 : 1e-5 / 27, null, 0));
    List<FitResult.Pca> fits =
        problems.stream().map(sites -> Trials.fit(settings, new Pooled(method), sites)).toList();
    Trials.row(
        out,
        "%.0f | %s | %.4f | %.1f | %.0f | %.2f",
        ridge,
        name,
        Trials.median(fits, Trials::objective),
        Trials.median(fits, Trials::percentZeros),
        Trials.median(fits, Trials::rounds),
        Trials.median(fits, Trials::seconds));
  }

  public static void sparseCca(PrintStream out) {
    Trials.table(
        out,
        "Sparse CCA: 300 + 300 features, λ = (b/2)·√(log(p + q)/n); medians of 20 seeds",
        "Rows",
        "b",
        "Loss x",
        "Loss y",
        "Non-zeros x",
        "Non-zeros y",
        "ρ₁",
        "ρ₂");
    for (int rows : new int[] {200, 500}) {
      for (double b : new double[] {0.8, 1, 1.2, 1.4, 1.6}) {
        double lambda = b / 2 * Math.sqrt(Math.log(2 * CCA_FEATURES) / rows);
        SparseCca unrefined =
            SparseCca.builder().components(2).lambda(lambda).refine(false).build();
        correlate(out, rows, Double.toString(b), unrefined);
      }
      correlate(out, rows, "defaults", SparseCca.builder().components(2).build());
    }
  }

  private record Scored(CcaModel model, double lossX, double lossY) {}

  private static void correlate(PrintStream out, int rows, String label, SparseCca cca) {
    List<Scored> fits = Trials.seeds(20, seed -> score(cca, rows, seed));
    Trials.row(
        out,
        "%d | %s | %.3f | %.3f | %.0f | %.0f | %.3f | %.3f",
        rows,
        label,
        Trials.median(fits, Scored::lossX),
        Trials.median(fits, Scored::lossY),
        Trials.median(fits, fit -> nonZeros(fit.model().x())),
        Trials.median(fits, fit -> nonZeros(fit.model().y())),
        Trials.median(fits, fit -> fit.model().correlations()[0]),
        Trials.median(fits, fit -> fit.model().correlations()[1]));
  }

  private static Scored score(SparseCca cca, int rows, int seed) {
    CanonicalPairs problem = new CanonicalPairs(CCA_FEATURES, seed);
    Matrix both = problem.next(rows);
    int[] x = IntStream.range(0, CCA_FEATURES).toArray();
    int[] y = IntStream.range(CCA_FEATURES, 2 * CCA_FEATURES).toArray();
    CcaModel model =
        cca.fit(
            Dataset.of(both.selectColumns(x).toRows()), Dataset.of(both.selectColumns(y).toRows()));
    return new Scored(
        model,
        loss(model.x(), problem.truth().selectRows(x)),
        loss(model.y(), problem.truth().selectRows(y)));
  }

  /** The squared distance between the projections onto the found and the true directions. */
  private static double loss(CcaModel.Side side, Matrix truth) {
    List<Map<String, Double>> found =
        side.components().stream().map(CcaModel.Direction::loadings).toList();
    return Math.pow(Subspaces.distance(Components.matrix(side.features(), found), truth), 2);
  }

  private static double nonZeros(CcaModel.Side side) {
    return side.components().stream().mapToInt(each -> each.loadings().size()).sum();
  }
}
