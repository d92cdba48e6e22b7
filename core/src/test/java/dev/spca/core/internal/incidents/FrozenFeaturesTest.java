package dev.spca.core.internal.incidents;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.core.OnlineSparsePca;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.scoring.RowSplitter;
import dev.spca.core.internal.scoring.RowStatistics;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FrozenFeaturesTest {
  private static final int FEATURES = 9;
  private static final RowStatistics STATISTICS = statistics();

  private final FrozenFeatures frozen = new FrozenFeatures(FEATURES);
  private int rows;

  private static RowStatistics statistics() {
    SplittableRandom random = new SplittableRandom(0);
    OnlineSparsePca learner = OnlineSparsePca.builder().build();
    IntStream.range(0, 100).forEach(row -> learner.update(random.doubles(FEATURES).toArray()));
    return new RowStatistics(learner.model());
  }

  /** Shows a row whose other features all change, and says whether any is frozen. */
  private boolean freezesAt(double first) {
    rows++;
    double[] row = IntStream.range(0, FEATURES).mapToDouble(j -> j == 0 ? first : rows).toArray();
    IncidentRule rule = new IncidentRule(1, false);
    return frozen.severity(
            new Observation(
                Row.of(row), row, rows, 0, false, STATISTICS, rule, RowSplitter.Untracked.NONE))
        > 0;
  }

  private void vary(int count, double step) {
    IntStream.range(0, count).forEach(i -> assertThat(freezesAt(i % 2 * step)).isFalse());
  }

  private int repeatsUntilFrozen(double value) {
    return IntStream.range(0, 1000).filter(i -> freezesAt(value)).findFirst().orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.MIN_VALUE, 1e-200, 1, 1e300})
  void aChangeOfAnySizeIsOneChange(double step) {
    vary(500, step);

    assertThat(repeatsUntilFrozen(7)).isEqualTo(21);
  }

  @Test
  void aMissingValueNeitherEndsARunNorExtendsIt() {
    assertThat(freezesAt(Double.NaN)).isFalse();
    vary(500, 1);
    IntStream.range(0, 11).forEach(i -> assertThat(freezesAt(7)).isFalse());
    IntStream.range(0, 50).forEach(i -> assertThat(freezesAt(Double.NaN)).isFalse());

    assertThat(repeatsUntilFrozen(7)).isEqualTo(10);
  }

  @Test
  void anEarlierRunAllowsThreeTimesItsLength() {
    vary(500, 1);
    IntStream.range(0, 16).forEach(i -> freezesAt(7));
    vary(500, 1);

    assertThat(repeatsUntilFrozen(7)).isEqualTo(3 * 15 + 1);
  }

  @Test
  void aLongFreezeCountsOnlyUpToWhereItWasNoticed() {
    vary(500, 1);
    IntStream.range(0, 400).forEach(i -> freezesAt(7));
    vary(500, 1);

    assertThat(repeatsUntilFrozen(7)).isEqualTo(3 * 20 + 1);
  }
}
