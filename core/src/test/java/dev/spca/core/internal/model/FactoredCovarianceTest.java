package dev.spca.core.internal.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.core.internal.linalg.Matrix;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FactoredCovarianceTest {
  private static final int FEATURES = 400;

  /** Features whose units differ a millionfold, and of which the first is constant. */
  private static Matrix covarianceOf(int rows, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] units = random.doubles(FEATURES, -7, 7).map(Math::exp).toArray();
    units[0] = 0;
    Matrix columns = Matrix.gaussian(FEATURES, rows, random).scaleRows(units);
    return columns.timesTranspose(columns);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void itsProductsAreThoseOfTheCovarianceForEveryFeature(long seed) {
    Matrix s = covarianceOf(20, seed);

    Covariance thin = FactoredCovariance.ifThin(PackedCovariance.of(s), 20).scaled(3);

    assertThat(thin).isInstanceOf(FactoredCovariance.class);
    double[] inverses =
        Arrays.stream(s.diagonal()).map(v -> v > 0 ? 1 / Math.sqrt(v) : 1).toArray();
    Matrix error = thin.times(Matrix.identity(FEATURES)).minus(s.times(3));
    assertThat(error.scaleRows(inverses).scaleColumns(inverses).norm()).isLessThan(1e-9);
  }

  @Test
  void aCovarianceOfHigherRankThanItsRowsStaysAsItIs() {
    Covariance whole = PackedCovariance.of(covarianceOf(21, 1));

    assertThat(FactoredCovariance.ifThin(whole, 20)).isSameAs(whole);
  }

  @Test
  void soDoesOneThatIsNotSemiDefinite() {
    Matrix s = covarianceOf(10, 1);
    s.add(7, 7, -0.01 * s.get(7, 7));
    Covariance contradictory = PackedCovariance.of(s);

    assertThat(FactoredCovariance.ifThin(contradictory, 20)).isSameAs(contradictory);
  }
}
