package dev.spca.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.spca.core.CcaModel;
import dev.spca.core.SolverReport;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Components;
import dev.spca.testkit.internal.problems.CanonicalPairs;
import dev.spca.testkit.internal.problems.Decaying;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SparseCcaTest {
  private static Dataset side(Matrix both, int from, int to) {
    return Dataset.of(both.selectColumns(IntStream.range(from, to).toArray()).toRows());
  }

  private static CcaModel fit(SparseCca.Builder cca, Matrix both) {
    int half = both.columns() / 2;
    return cca.build().fit(side(both, 0, half), side(both, half, 2 * half));
  }

  private static Matrix weights(CcaModel.Side side) {
    return Components.matrix(
            side.features(), side.components().stream().map(CcaModel.Direction::loadings).toList())
        .scaleColumns(side.components().stream().mapToDouble(CcaModel.Direction::length).toArray());
  }

  @ParameterizedTest
  @CsvSource({"500, 0.017", "200, 0.036"})
  void theDefaultsDoAboutAsWellAsThePapersBestPenalty(int rows, double published) {
    double[] losses = new double[9];
    for (int seed = 0; seed < losses.length; seed++) {
      CanonicalPairs problem = new CanonicalPairs(300, seed);

      CcaModel model = fit(SparseCca.builder().components(2), problem.next(rows));

      assertThat(model.solver().status()).isEqualTo(SolverReport.Status.CONVERGED);
      assertThat(model.correlations()).containsExactly(new double[] {0.9, 0.8}, within(0.08));
      Matrix truth = Fits.slice(problem.truth(), 0, 300);
      losses[seed] = Math.pow(Subspaces.distance(weights(model.x()), truth), 2);
    }
    // A median of nine draws varies by about a third.
    assertThat(Vectors.median(losses)).isLessThan(1.5 * published);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void scoresHaveUnitVarianceAndCorrelateOnlyWithinAPair(boolean refine) {
    Matrix both = mixed(new CanonicalPairs(25, 1).next(400));

    CcaModel model = fit(SparseCca.builder().components(2).refine(refine), both);

    Matrix x = weights(model.x()).spreadRows(IntStream.range(0, 25).toArray(), 50);
    Matrix y = weights(model.y()).spreadRows(IntStream.range(25, 50).toArray(), 50);
    Matrix scores = x.beside(y).transposeTimes(Fits.correlation(both).times(x.beside(y)));
    Matrix expected =
        Matrix.of(4, 4, (i, j) -> i == j ? 1 : i % 2 == j % 2 ? model.correlations()[i % 2] : 0);
    assertThat(model.solver().status()).isEqualTo(SolverReport.Status.CONVERGED);
    assertThat(scores.minus(expected).norm()).isLessThan(1e-3);
  }

  /** Makes neighbouring features correlate, and gives them units of their own. */
  private static Matrix mixed(Matrix both) {
    return Matrix.of(
        both.rows(),
        both.columns(),
        (i, j) ->
            Math.pow(10, j % 7) * (both.get(i, j) + (j % 25 == 0 ? 0 : 0.7 * both.get(i, j - 1))));
  }

  @Test
  void noPenaltyGivesPlainCca() {
    Matrix both = mixed(new CanonicalPairs(25, 1).next(400));
    Matrix s = Fits.correlation(both);
    int[] x = IntStream.range(0, 25).toArray();
    int[] y = IntStream.range(25, 50).toArray();
    Matrix whitened =
        Lapack.power(s.selectRows(x).selectColumns(x), -0.5)
            .times(s.selectRows(x).selectColumns(y))
            .times(Lapack.power(s.selectRows(y).selectColumns(y), -0.5));

    CcaModel model = fit(SparseCca.builder().components(3).lambda(0), both);

    assertThat(model.correlations())
        .containsExactly(Arrays.copyOf(Lapack.svd(whitened).values(), 3), within(1e-6));
  }

  @Test
  void onePairKeepsToTheFeaturesAllowed() {
    CcaModel model = fit(SparseCca.builder().maxFeatures(2), new CanonicalPairs(50, 1).next(400));

    assertThat(model.x().components().get(0).loadings()).hasSize(2);
    assertThat(model.correlations()[0]).isBetween(0.4, 0.9);
  }

  @Test
  void aHugePenaltyStillGivesEveryPair() {
    CcaModel model =
        fit(SparseCca.builder().components(2).lambda(50), new CanonicalPairs(50, 1).next(400));

    assertThat(weights(model.x()).nonZeroRows()).hasSize(2);
  }

  @Test
  void moreFeaturesThanRowsWithoutAPenaltyDrawAWarning() {
    CcaModel model = fit(SparseCca.builder().lambda(0), new CanonicalPairs(50, 1).next(30));

    assertThat(model.warnings()).anyMatch(warning -> warning.contains("by chance alone"));
  }

  @Test
  void tablesThatCannotBePairedAreRefusedWithTheCause() {
    Matrix rows = Decaying.rows(30, 4, 1.1, 1);
    Dataset all = Dataset.of(rows.toRows());
    SparseCca cca = SparseCca.builder().build();

    assertThatThrownBy(() -> cca.fit(all, Dataset.of(Fits.slice(rows, 0, 29).toRows())))
        .hasMessageMatching(".* 30 rows .* 29;.*");
    assertThatThrownBy(() -> cca.fit(all, Dataset.of(rows.times(0).toRows())))
        .hasMessageContaining("no feature of y varies");
  }
}
