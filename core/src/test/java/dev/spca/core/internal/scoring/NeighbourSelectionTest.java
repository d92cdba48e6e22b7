package dev.spca.core.internal.scoring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.PackedCovariance;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NeighbourSelectionTest {
  private static final int FEATURES = 12;
  private static final int LAST = FEATURES - 1;

  private static Matrix covariance(long seed) {
    Matrix mixing = Matrix.gaussian(FEATURES, FEATURES + 2, new SplittableRandom(seed));
    return mixing.timesTranspose(mixing);
  }

  private static NeighbourSelection.Regression regress(Matrix covariance, double rows) {
    return new NeighbourSelection(PackedCovariance.of(covariance), rows)
        .regress(LAST, Arrays.copyOf(covariance.column(LAST), LAST));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5})
  void theWeightsAreTheLeastSquaresOnesAndTheVarianceTheirError(long seed) {
    Matrix s = covariance(seed);

    NeighbourSelection.Regression found = regress(s, 1e12);

    int[] chosen = found.neighbours();
    assertThat(chosen).isNotEmpty().doesNotHaveDuplicates();
    Matrix cross = s.selectRows(chosen).selectColumns(LAST);
    Matrix weights = Lapack.power(s.selectRows(chosen).selectColumns(chosen), -1).times(cross);
    assertThat(found.weights()).containsExactly(weights.data(), within(1e-8));
    assertThat(found.variance()).isCloseTo(s.get(LAST, LAST) - weights.dot(cross), within(1e-7));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void theChoiceDoesNotDependOnUnits(long seed) {
    double[] units = new SplittableRandom(seed).doubles(FEATURES, -8, 8).map(Math::exp).toArray();
    Matrix s = covariance(seed);

    assertThat(regress(s.scaleRows(units).scaleColumns(units), 5000).neighbours())
        .isEqualTo(regress(s, 5000).neighbours());
  }

  @Test
  void chanceCorrelationsSeldomGiveANeighbour() {
    long taken =
        LongStream.range(0, 200)
            .mapToObj(seed -> Matrix.gaussian(200, FEATURES, new SplittableRandom(seed)))
            .mapToLong(rows -> regress(rows.transposeTimes(rows), 200).neighbours().length)
            .sum();

    assertThat(taken).isLessThan(80);
  }

  @Test
  void fewRowsAllowFewNeighbours() {
    assertThat(regress(covariance(1), 15).neighbours()).isEmpty();
    assertThat(regress(covariance(1), 31).neighbours()).hasSizeLessThan(2);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void amongItsOwnNeighboursAFeatureGetsTheSameRegression(long seed) {
    Matrix s = covariance(seed);
    NeighbourSelection.Regression searched = regress(s, 5000);

    NeighbourSelection.Regression kept =
        new NeighbourSelection(PackedCovariance.of(s), 5000)
            .regressAmong(LAST, searched.neighbours());

    assertThat(kept.neighbours()).isNotEmpty().isEqualTo(searched.neighbours());
    assertThat(kept.weights()).containsExactly(searched.weights(), within(1e-10));
    assertThat(kept.variance()).isCloseTo(searched.variance(), within(1e-10));
  }

  @Test
  void aNeighbourThatNoLongerPredictsIsDropped() {
    Matrix s =
        Matrix.ofRows(new double[] {1, 0, 0}, new double[] {0, 4, 1.6}, new double[] {0, 1.6, 1});

    NeighbourSelection.Regression kept =
        new NeighbourSelection(PackedCovariance.of(s), 1e9).regressAmong(2, new int[] {0, 1});

    assertThat(kept.neighbours()).containsExactly(1);
    assertThat(kept.weights()).containsExactly(new double[] {0.4}, within(1e-12));
  }
}
