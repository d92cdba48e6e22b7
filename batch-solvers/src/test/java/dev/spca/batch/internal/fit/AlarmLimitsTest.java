package dev.spca.batch.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.BatchSparsePca;
import dev.spca.batch.Dataset;
import dev.spca.batch.Fits;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.Detector;
import dev.spca.core.Scorer;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.testkit.internal.problems.Planted;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AlarmLimitsTest {
  private static final int MODELS = 8;
  private static final int NEW_ROWS = 2000;

  @ParameterizedTest
  @CsvSource({
    "GRADFPS, 2000, 60, false",
    "GRADFPS, 200, 300, false",
    "GRADFPS, 80, 60, false",
    "GRADFPS, 500, 60, true",
    "FAPS, 2000, 60, false",
    "FAPS, 200, 300, false",
    "FAPS, 500, 60, true",
    "AMANPG, 80, 300, false"
  })
  void newGaussianRowsAlarmAtRoughlyTheRateAskedFor(
      BatchAlgorithm algorithm, int rows, int features, boolean covariance) {
    long alarms = 0;
    for (int seed = 1; seed <= MODELS; seed++) {
      Planted planted = new Planted(features, seed);
      Matrix seen = planted.next(rows);
      FitSettings settings =
          FitSettings.of(algorithm, 2)
              .with(new FitSettings.Input(true, false, covariance ? (long) rows : null));
      Scorer scorer =
          Fits.fit(settings, covariance ? Fits.covariance(seen) : seen, 1).model().scorer();
      alarms +=
          Arrays.stream(planted.next(NEW_ROWS).toRows())
              .filter(row -> scorer.score(row).alarm())
              .count();
    }

    assertThat((double) alarms / (MODELS * NEW_ROWS)).isBetween(0.004, 0.025);
  }

  @Test
  void limitsRiseAsRatesFallAndReachTheRateAskedFor() {
    SparseModel model =
        BatchSparsePca.builder()
            .alarmRate(1e-5)
            .build()
            .fit(Dataset.of(new Planted(40, 1).next(300).toRows()));

    assertThat(model.detector().limits()).extracting(Detector.Limit::anomaly).isSorted();
    assertThat(model.detector().limit()).isPresent();
  }
}
