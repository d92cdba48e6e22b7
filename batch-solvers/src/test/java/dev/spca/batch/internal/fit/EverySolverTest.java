package dev.spca.batch.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.Fits;
import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.federated.Federated;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.Component;
import dev.spca.core.Score;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.model.Arrangement;
import dev.spca.testkit.internal.problems.Planted;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds whichever solver runs. */
@ParameterizedClass
@EnumSource(BatchAlgorithm.class)
class EverySolverTest {
  private static final Planted PLANTED = new Planted(40, 1);
  private static final Matrix ROWS = PLANTED.next(600);

  private final FitSettings settings;

  EverySolverTest(BatchAlgorithm algorithm) {
    settings = FitSettings.of(algorithm, 2);
  }

  private SparseModel fit(Matrix rows) {
    return Fits.fit(settings, rows, 3).model();
  }

  private static double apart(SparseModel first, SparseModel second) {
    return Fits.loadings(first).minus(Fits.loadings(second)).norm();
  }

  @Test
  void theDefaultsFindThePlantedComponents() {
    SparseModel model = fit(ROWS);

    assertThat(model.solver().status()).isEqualTo(SolverReport.Status.CONVERGED);
    assertThat(model.warnings()).isEmpty();
    assertThat(Subspaces.distance(Fits.loadings(model), PLANTED.truth())).isLessThan(0.3);
    assertThat(model.components().stream().mapToDouble(Component::variance).toArray())
        .containsExactly(
            Fits.loadings(model)
                .transposeTimes(Fits.covariance(ROWS).times(Fits.loadings(model)))
                .diagonal(),
            within(1e-9));
    assertThat(model.components().get(0).variance())
        .isGreaterThan(model.components().get(1).variance());
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-100, 1e100})
  void unitsChangeNothing(double unit) {
    SparseModel plain = fit(ROWS);
    SparseModel scaled = fit(ROWS.times(unit));

    assertThat(apart(scaled, plain)).isLessThan(1e-3);
    assertThat(scaled.lambda() / unit / unit).isCloseTo(plain.lambda(), within(1e-6));
    assertThat(scaled.detector().limit().orElseThrow())
        .isCloseTo(plain.detector().limit().orElseThrow(), withinPercentage(1));
  }

  @Test
  void anOffsetOfAHundredMillionChangesOnlyTheCentre() {
    SparseModel plain = fit(ROWS);
    SparseModel shifted = fit(ROWS.map(x -> x + 1e8));

    assertThat(apart(shifted, plain)).isLessThan(1e-3);
    assertThat(shifted.center()[0] - 1e8).isCloseTo(plain.center()[0], within(1e-7));
  }

  @Test
  void gapsAndConstantAndEmptyColumnsDoNotSpoilTheModel() {
    RandomGenerator random = new SplittableRandom(1);
    Matrix dead = Matrix.of(600, 2, (i, j) -> j == 0 ? 1e8 + 0.1 : Double.NaN);
    Matrix gappy = dead.beside(ROWS).map(x -> random.nextDouble() < 0.05 ? Double.NaN : x);

    SparseModel model = fit(gappy);

    Matrix loadings = Fits.loadings(model);
    assertThat(loadings.selectRows(0, 1).norm()).isZero();
    assertThat(Subspaces.distance(Fits.slice(loadings, 2, 42), PLANTED.truth())).isLessThan(0.35);
    Score.Statistics score = model.scorer().score(gappy.row(0)).statistics().orElseThrow();
    assertThat(score.anomaly()).isBetween(10.0, 100.0);
  }

  @Test
  void emptyAndTinySitesAreUsedAndNamed() {
    List<Shard> shards =
        List.of(
            Shard.of("empty.csv", List.of()),
            Shard.of("one.csv", Fits.slice(ROWS, 0, 1)),
            Shard.of("few.csv", Fits.slice(ROWS, 1, 6)),
            Shard.of("rest.csv", Fits.slice(ROWS, 6, 600)));

    SparseModel model = Fits.fit(settings, shards).model();

    assertThat(model.rows()).isEqualTo(600);
    assertThat(model.solver().status()).isEqualTo(SolverReport.Status.CONVERGED);
    assertThat(apart(model, fit(ROWS))).isLessThan(0.02);
    assertThat(model.warnings()).contains("empty.csv has no rows");
    assertThat(model.warnings().stream().anyMatch(warning -> warning.startsWith("one.csv")))
        .isEqualTo(Fit.pca(settings, 1).solver() instanceof Federated);
  }

  @Test
  void aSolverThatRunsOutOfRoundsSaysSo() {
    SparseModel model =
        Fits.fit(settings.with(new FitSettings.Solving(1e-12, 3, 0)), ROWS, 3).model();

    assertThat(model.solver().status()).isEqualTo(SolverReport.Status.ITERATION_LIMIT);
    assertThat(model.solver().rounds()).isLessThanOrEqualTo(3);
    assertThat(model.warnings()).anyMatch(warning -> warning.contains("--max-rounds"));
  }

  @Test
  void aCovarianceMatrixGivesTheModelOfItsRows() {
    SparseModel model =
        Fits.fit(settings.with(new FitSettings.Input(true, false, 600L)), Fits.covariance(ROWS), 1)
            .model();

    assertThat(model.rows()).isEqualTo(600);
    assertThat(apart(model, fit(ROWS))).isLessThan(0.02);
  }

  @Test
  void noComponentHasMoreFeaturesThanAllowed() {
    FitSettings capped = settings.with(new FitSettings.Sparsity(List.of(), null, 5, true, null, 0));

    SparseModel model = Fits.fit(capped, ROWS, 3).model();

    assertThat(model.components()).allMatch(component -> component.loadings().size() == 5);
    assertThat(model.components().get(0).variance()).isGreaterThan(3);
  }

  @Test
  void noPenaltyGivesPlainPca() {
    SparseModel model = Fits.fit(settings.with(FitSettings.Sparsity.of(null, 0)), ROWS, 3).model();

    Matrix axes = Arrangement.positive(Lapack.leading(Fits.covariance(ROWS), 2).vectors());
    assertThat(Fits.loadings(model).minus(axes).norm()).isLessThan(2e-3);
  }

  @Test
  void aHugePenaltyLeavesNoComponentEmpty() {
    double lambda = settings.algorithm() == BatchAlgorithm.FAPS ? 0 : 1e4;

    SparseModel model =
        Fits.fit(settings.with(FitSettings.Sparsity.of(null, lambda)), ROWS, 3).model();

    assertThat(Lapack.svd(Fits.loadings(model)).values())
        .containsExactly(new double[] {1, 1}, within(1e-6));
    assertThat(model.activeFeatures()).isEqualTo(lambda == 0 ? 40 : 2);
  }

  @Test
  void amongCopiesOfOneColumnASecondComponentAddsNothing() {
    SparseModel model = fit(ROWS.selectColumns(0, 0, 0));

    assertThat(model.components().get(0).loadings()).hasSize(3);
    assertThat(model.components().get(0).explainedRatio()).isCloseTo(1, within(1e-9));
    assertThat(model.components().stream().skip(1)).allMatch(Component::noise);
    assertThat(model.warnings())
        .anyMatch(each -> each.matches("some features are copies.*|component 2 is only noise.*"));
    assertThat(model.detector().limit().orElseThrow()).isPositive().isFinite();
  }

  @Test
  void withTooFewVaryingFeaturesThereAreFewerComponents() {
    SparseModel model = fit(ROWS.firstColumns(1).beside(Matrix.zeros(600, 2)));

    assertThat(model.components()).hasSize(1);
    assertThat(model.warnings())
        .contains("only 1 of the features vary, so there are 1 components and not 2");
  }

  @Test
  void aSwampingFeatureDrawsAWarningThatStandardisingEnds() {
    Matrix rows = ROWS.beside(Matrix.gaussian(600, 1, new SplittableRandom(1)).times(100));

    assertThat(fit(rows).warnings()).anyMatch(each -> each.matches("x41 holds.*--standardize"));
    assertThat(Fits.fit(settings.with(Fits.STANDARDISED), rows, 3).model().warnings()).isEmpty();
  }

  @Test
  void progressEndsAtTheReportedRoundAndObjective() {
    Fit fit = Fit.pca(settings, 3);
    List<Round> rounds = new ArrayList<>();

    FitResult result =
        fit.run(fit.solver(), Fits.split(ROWS, 3), (round, sent) -> rounds.add(round));

    SolverReport report = ((FitResult.Pca) result).model().solver();
    Round last = rounds.get(rounds.size() - 1);
    assertThat(rounds).extracting(Round::round).isSorted().doesNotHaveDuplicates();
    assertThat(last.round()).isEqualTo(report.rounds());
    assertThat(last.objective().orElseThrow()).isCloseTo(report.objective(), withinPercentage(1));
  }
}
