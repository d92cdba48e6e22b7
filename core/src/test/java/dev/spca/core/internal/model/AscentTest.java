package dev.spca.core.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.spca.core.internal.linalg.Matrix;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The ascent on covariances with a few broad, overlapping factors, where regression is not the best
 * choice.
 */
@ParameterizedClass(name = "seed {0}")
@ValueSource(ints = {1, 2, 3, 4, 5, 6})
class AscentTest {
  private static final int FEATURES = 80;
  private static final int NO_LIMIT = Integer.MAX_VALUE;
  private static final Matrix NONE = Matrix.zeros(FEATURES, 0);
  private final Covariance covariance;
  private final LoadingsSearch.Data data;

  AscentTest(int seed) {
    Matrix factors =
        Matrix.gaussian(FEATURES, 6, new SplittableRandom(seed))
            .scaleColumns(new double[] {1.5, 1.3, 1.1, 0.8, 0.7, 0.6});
    covariance =
        PackedCovariance.of(factors.timesTranspose(factors).plus(Matrix.identity(FEATURES)));
    data =
        LoadingsSearch.Data.of(
            covariance,
            PrincipalAxes.of(covariance, 3),
            5000,
            DoubleStream.generate(() -> 1).limit(FEATURES).toArray());
  }

  private Matrix start(int each) {
    return Loadings.keepLargest(data.axes().vectors().firstColumns(3), each);
  }

  private Matrix ascend(Matrix start, int count, int limit) {
    return new Ascent(data.covariance(), data.coverage(), limit, NONE, Matrix.zeros(FEATURES, 3))
        .from(start, count);
  }

  @Test
  void itKeepsMoreVarianceWithAsManyLoadings() {
    Matrix found = ascend(start(10), 30, NO_LIMIT);

    assertThat(Loadings.nonZeros(found)).isEqualTo(30);
    assertThat(data.kept(found)).isGreaterThan(data.kept(start(10)) + 0.01);
    assertThat(found.transposeTimes(found).diagonal())
        .containsExactly(new double[] {1, 1, 1}, within(1e-12));
  }

  @Test
  void itHoldsALimitAndTakesOnAnotherNumber() {
    Matrix found = ascend(start(5), 24, 8);

    assertThat(IntStream.range(0, 3).map(k -> Loadings.nonZeros(found.selectColumns(k))))
        .containsOnly(8);
  }

  @Test
  void neitherAscentNorTruncatedPowerImprovesOnWhatASearchPublishes() {
    Matrix found =
        new LoadingsSearch(data, new LoadingsSearch.Recipe(OptionalDouble.empty(), true, 10, null))
            .fromSubspace(start(FEATURES))
            .matrix();

    assertThat(data.kept(found))
        .isGreaterThan(0.98 * data.kept(ascend(found, 30, 10)))
        .isGreaterThan(
            0.98
                * data.kept(
                    TruncatedPower.from(
                        data.axes().vectors(), data.covariance(), new int[] {10, 10, 10})));
  }

  @Test
  void theAutomaticPenaltySelectsAtTheNoiseAndAHigherOneAboveIt() {
    double usual = Penalty.automatic(covariance, 5000);

    assertThat(Penalty.forSelection(covariance, 5000, usual))
        .isCloseTo(Penalty.noise(covariance.diagonal(), 5000), within(1e-12));
    assertThat(
            DoubleStream.iterate(usual / 4, lambda -> 1.3 * lambda)
                .limit(20)
                .map(lambda -> Penalty.forSelection(covariance, 5000, lambda)))
        .isSorted()
        .doesNotHaveDuplicates();
  }
}
