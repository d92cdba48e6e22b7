package dev.spca.core.internal.online;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Covariance;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RunningMomentsTest {
  @ParameterizedTest
  @CsvSource({"1, Infinity, 0", "2, 50, 0", "3, Infinity, 1e8", "4, 200, -1e8"})
  void theyEqualTwoPassWeightedMomentsHoweverTheRowsAreBatched(
      long seed, double halfLife, double offset) {
    RandomGenerator random = new SplittableRandom(seed);
    Matrix plain = Matrix.gaussian(500, 6, random);
    double[] data = plain.map(x -> x + offset).transpose().data();
    RunningMoments moments = new RunningMoments(6);
    for (int from = 0, count; from < 500; from += count) {
      count = Math.min(500 - from, random.nextInt(1, 70));
      moments.add(Block.scratchCopy(data, from, count, 6), count, halfLife, true);
    }

    Matrix weights = Matrix.of(500, 1, (i, j) -> Math.pow(0.5, (499 - i) / halfLife));
    Matrix mean = plain.transposeTimes(weights).times(1 / weights.l1Norm());
    Matrix deviations = Matrix.of(500, 6, (i, j) -> plain.get(i, j) - mean.get(j, 0));
    Matrix expected =
        deviations.scaleRows(weights.data()).transposeTimes(deviations).times(1 / weights.l1Norm());
    assertThat(moments.means()).containsExactly(mean.map(x -> x + offset).data(), within(1e-6));
    assertThat(moments.covariance(false).times(Matrix.identity(6)).minus(expected).norm())
        .isLessThan(offset == 0 ? 1e-12 : 1e-6);
    assertThat(moments.effectiveRows())
        .isCloseTo(Math.pow(weights.l1Norm() / weights.norm(), 2), withinPercentage(1e-8));
  }

  @Test
  void aFeatureWithGapsHasTheMeanAndVarianceOfItsValues() {
    double gap = Double.NaN;
    RunningMoments moments = new RunningMoments(2);

    moments.add(new double[] {gap, 1, 10, 2, 0, 0}, 2, Double.POSITIVE_INFINITY, true);
    moments.add(new double[] {14, 3, gap, 4, 0, 0}, 2, Double.POSITIVE_INFINITY, true);

    assertThat(moments.means()).containsExactly(12, 2.5);
    assertThat(moments.covariance(false).diagonal())
        .containsExactly(new double[] {4, 1.25}, within(1e-12));
  }

  @Test
  void borrowedMomentsGiveWhatACopyDoesAndLeaveTheirOwnerAlone() {
    Matrix columns = Matrix.gaussian(70, 41, new SplittableRandom(1));
    RunningMoments owner = new RunningMoments(70);
    owner.add(columns.data().clone(), 40, 100, true);
    Matrix before = owner.covariance(true).times(Matrix.identity(70));
    RunningMoments copy = owner.copy(false);
    RunningMoments borrowed = owner.copy(true);

    copy.add(columns.times(3).data(), 7, 100, true);
    borrowed.add(columns.times(3).data(), 7, 100, true);

    Covariance expected = copy.covariance(true).scaled(2);
    Covariance found = borrowed.covariance(true).scaled(2);
    assertThat(found.times(columns).minus(expected.times(columns)).norm()).isLessThan(1e-11);
    assertThat(found.columns(3, 9).minus(expected.columns(3, 9)).norm()).isLessThan(1e-12);
    assertThat(found.columnTop(69, 70)).containsExactly(expected.columnTop(69, 70), within(1e-12));
    assertThat(found.diagonal()).containsExactly(expected.diagonal(), within(1e-12));
    assertThat(owner.covariance(true).times(Matrix.identity(70)).data()).isEqualTo(before.data());
  }

  @ParameterizedTest
  @CsvSource({"scattered, 32", "scattered, 1", "together, 32", "late, 32", "outage, 32"})
  void gapsDoNotWeakenCorrelations(String pattern, int batch) {
    RandomGenerator random = new SplittableRandom(5);
    RunningMoments whole = new RunningMoments(6);
    RunningMoments gappy = new RunningMoments(6);
    for (int from = 0; from < 8000; from += batch) {
      double[] rows = new double[(batch + 1) * 6];
      double[] holed = rows.clone();
      for (int i = 0; i < batch; i++) {
        double[] factors = {random.nextGaussian(), random.nextGaussian()};
        boolean down = random.nextDouble() < 0.5;
        for (int j = 0; j < 6; j++) {
          rows[i * 6 + j] = 7 + factors[j % 2] + 0.2 * random.nextGaussian();
          boolean absent =
              switch (pattern) {
                case "scattered" -> random.nextDouble() < 0.3;
                case "together" -> down && j >= 2;
                case "late" -> from < 6000 && j >= 3;
                default -> from > 2000 && from < 7000 && j == 1;
              };
          holed[i * 6 + j] = absent ? Double.NaN : rows[i * 6 + j];
        }
      }
      whole.add(rows, batch, Double.POSITIVE_INFINITY, true);
      gappy.add(holed, batch, Double.POSITIVE_INFINITY, true);
    }

    Matrix expected = whole.covariance(true).times(Matrix.identity(6));
    Matrix found = gappy.forComponents(true).times(Matrix.identity(6));
    for (int j = 2; j < 6; j++) {
      assertThat(found.get(j - 2, j)).isCloseTo(expected.get(j - 2, j), within(0.006));
      assertThat(found.get(j - 1, j)).isCloseTo(0, within(0.07));
    }
  }

  @Test
  void correlationsThatContradictEachOtherStillGiveACovariance() {
    double gap = Double.NaN;
    double[] rows = {
      1, 1, gap, -1, -1, gap, gap, 1, 1, gap, -1, -1, 1, gap, -1, -1, gap, 1, 0, 0, 0
    };
    RunningMoments moments = new RunningMoments(3);
    moments.add(rows, 6, Double.POSITIVE_INFINITY, true);

    Matrix found = moments.forComponents(false).times(Matrix.identity(3));

    assertThat(found.diagonal()).containsExactly(new double[] {1, 1, 1}, within(1e-12));
    assertThat(Lapack.eigen(found).values())
        .containsExactly(new double[] {1.5, 1.5, 0}, within(1e-12));
  }
}
