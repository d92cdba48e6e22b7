package dev.spca.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.spca.core.Component;
import dev.spca.core.Scorer;
import dev.spca.core.SparseModel;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Rows with gaps, and rows that follow each other closely. */
class ImperfectRowsTest {
  private final RandomGenerator random = new SplittableRandom(3);

  /** Two groups of six features, whose noise keeps {@code memory} of itself from row to row. */
  private double[][] rows(int count, double memory) {
    double[] noise = random.doubles(12).map(unused -> random.nextGaussian()).toArray();
    double[][] rows = new double[count][12];
    for (double[] row : rows) {
      double[] factors = {random.nextGaussian(), random.nextGaussian()};
      Arrays.setAll(
          noise, j -> memory * noise[j] + Math.sqrt(1 - memory * memory) * random.nextGaussian());
      Arrays.setAll(row, j -> factors[j / 6] + 0.2 * noise[j]);
    }
    return rows;
  }

  private static double explained(BatchAlgorithm algorithm, double[][] rows) {
    return BatchSparsePca.builder()
        .algorithm(algorithm)
        .components(2)
        .build()
        .fit(
            Dataset.of(Arrays.copyOf(rows, 1000)),
            Dataset.of(Arrays.copyOfRange(rows, 1000, rows.length)))
        .components()
        .stream()
        .mapToDouble(Component::explainedRatio)
        .sum();
  }

  @ParameterizedTest
  @EnumSource
  void gapsLeaveTheExplainedShareAsItIs(BatchAlgorithm algorithm) {
    double[][] rows = rows(2000, 0);
    double whole = explained(algorithm, rows);
    for (double[] row : rows) {
      Arrays.setAll(row, j -> random.nextDouble() < 0.3 ? Double.NaN : row[j]);
      Arrays.fill(row, 0, random.nextBoolean() ? 3 : 0, Double.NaN);
    }

    assertThat(explained(algorithm, rows)).isCloseTo(whole, within(0.01));
  }

  @Test
  void aFeatureThatOneSiteLacksKeepsItsCorrelationsWhenTheCovarianceIsGathered() {
    double[][] rows = rows(2000, 0);
    double whole = explained(BatchAlgorithm.GRADFPS, rows);
    Stream.of(rows).limit(1000).forEach(row -> Arrays.fill(row, 3, 9, Double.NaN));

    assertThat(explained(BatchAlgorithm.GRADFPS, rows)).isCloseTo(whole, within(0.01));
  }

  @ParameterizedTest
  @EnumSource(names = {"GRADFPS", "FAPS"})
  void limitsHoldOnNewRowsOfASlowSeries(BatchAlgorithm algorithm) {
    long alarms = 0;
    for (int trial = 0; trial < 10; trial++) {
      SparseModel model =
          BatchSparsePca.builder()
              .algorithm(algorithm)
              .components(2)
              .build()
              .fit(Dataset.of(rows(600, 0.95)));
      Scorer scorer = model.scorer(0.01, 1);
      alarms += Stream.of(rows(5000, 0.95)).filter(row -> scorer.score(row).alarm()).count();
    }

    assertThat(alarms / 50_000.0).isBetween(0.002, 0.03);
  }
}
