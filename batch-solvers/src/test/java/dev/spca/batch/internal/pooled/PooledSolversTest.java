package dev.spca.batch.internal.pooled;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.BatchSparsePca;
import dev.spca.batch.Dataset;
import dev.spca.batch.Fits;
import dev.spca.batch.References;
import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.Component;
import dev.spca.core.Detector;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Warnings;
import dev.spca.testkit.internal.problems.GeneModules;
import dev.spca.testkit.internal.problems.Planted;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PooledSolversTest {
  @ParameterizedTest
  @ValueSource(ints = {60, 300})
  void gradFpsEndsInTheFantopeAtItsReportedObjective(int count) {
    Matrix rows = new Planted(100, 1).next(count);

    FitResult.Pca result =
        Fits.fit(
            FitSettings.of(BatchAlgorithm.GRADFPS, 2).with(FitSettings.Sparsity.of(null, 0.2)),
            rows,
            4);

    Matrix x =
        Matrix.ofRows(
            IntStream.range(0, 100).mapToObj(result.solution()::row).toArray(double[][]::new));
    double[] values = Lapack.eigen(x).values();
    SolverReport report = result.model().solver();
    assertThat(x.trace()).isCloseTo(2, within(1e-9));
    assertThat(values[0]).isLessThan(1 + 1e-9);
    assertThat(Fits.covariance(rows).dot(x) - 0.2 * x.l1Norm())
        .isCloseTo(report.objective(), within(1e-9));
    assertThat(report.gap().orElseThrow()).isLessThanOrEqualTo(1e-4);
    assertThat(result.model().detector().kind()).isEqualTo(Detector.Kind.NEIGHBOURS);
  }

  @Test
  void gradFpsFindsGeneModulesFromAFactorAlone() {
    GeneModules problem = new GeneModules(5200, 1);
    FitSettings settings =
        FitSettings.of(BatchAlgorithm.GRADFPS, 5)
            .with(Fits.STANDARDISED)
            .with(FitSettings.Sparsity.of(null, 0.7));
    Fit fit = Fit.pca(settings, 2);
    AtomicLong bytes = new AtomicLong();

    FitResult result =
        fit.run(fit.solver(), Fits.split(problem.next(100), 2), (round, sent) -> bytes.set(sent));

    SparseModel model = ((FitResult.Pca) result).model();
    assertThat(model.solver().status()).isEqualTo(SolverReport.Status.CONVERGED);
    assertThat(Fits.loadings(model).nonZeroRows()).isEqualTo(problem.truth().nonZeroRows());
    assertThat(model.detector().kind()).isEqualTo(Detector.Kind.RESIDUALS);
    assertThat(bytes.get()).isLessThan(8L * 5200 * 120);
  }

  @ParameterizedTest
  @CsvSource({"40, 1, 0.3", "400, 0.000001, 0.1"})
  void amanpgGoesAsLowAsVariableProjection(int count, double ridge, double lambda) {
    Matrix rows = new Planted(80, 2).next(count);
    Matrix s = Fits.covariance(rows);

    FitResult.Pca result =
        Fits.fit(
            FitSettings.of(BatchAlgorithm.AMANPG, 3).with(FitSettings.Sparsity.of(ridge, lambda)),
            rows,
            2);

    double value = References.elasticNetObjective(s, result.solution().matrix(), ridge, lambda);
    Matrix other = References.elasticNetDescent(s, 3, ridge, lambda, 4000);
    assertThat(value).isLessThan(References.elasticNetObjective(s, other, ridge, lambda) + 1e-5);
    assertThat(result.model().solver().objective()).isCloseTo(value, within(1e-6));
  }

  /** Their synthetic example: three hidden factors, ten features. */
  @Test
  void amanpgFindsTheHiddenFactorsOfZouHastieAndTibshirani() {
    double[][] factors = {{290, 0, -87}, {0, 300, 277.5}, {-87, 277.5, 283.7875}};
    Matrix s = Matrix.of(10, 10, (i, j) -> factors[i / 4][j / 4] + (i == j ? 1 : 0));

    SparseModel model =
        BatchSparsePca.builder()
            .algorithm(BatchAlgorithm.AMANPG)
            .ridge(0)
            .lambda(500)
            .build()
            .fitCovariance(Dataset.of(s.toRows()), 1000);

    Matrix ideal = Matrix.of(10, 2, (i, k) -> i / 4 == 1 - k ? 0.5 : 0);
    assertThat(Fits.loadings(model).minus(ideal).norm()).isLessThan(1e-6);
    assertThat(model.components().stream().mapToDouble(Component::explainedRatio).toArray())
        .containsExactly(new double[] {0.409, 0.395}, within(0.001));
  }

  @Test
  void amanpgKeepsItsComponentsInTheOrderOfTheirPenalties() {
    SparseModel model =
        BatchSparsePca.builder()
            .algorithm(BatchAlgorithm.AMANPG)
            .lambda(100, 0.1)
            .build()
            .fit(Dataset.of(new Planted(40, 1).next(300).toRows()));

    assertThat(model.components().get(0).loadings()).hasSize(1);
    assertThat(model.components().get(1).loadings()).hasSizeGreaterThan(10);
    assertThat(model.warnings()).containsExactly(Warnings.STARVED);
  }
}
