package dev.spca.core.internal.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SeasonalBaselineTest {
  private static final Duration DAY = Duration.ofDays(1);

  private final SeasonalBaseline season = SeasonalBaseline.empty(DAY, 1);

  private Row at(int day, int minute, double value) {
    return season.adjust(
        Row.at(Instant.EPOCH.plus(DAY.multipliedBy(day)).plusSeconds(60L * minute), value));
  }

  @Test
  void theBaselineIsTheMedianOfTheLastFiveDaysAndTheFirstDayHasNone() {
    double[] noon = {1000, 10, 11, 500, 12, 13};

    assertThat(at(0, 720, noon[0])).isNull();
    assertThat(at(0, 730, 0)).isNull();
    for (int day = 1; day < noon.length; day++) {
      at(day, 720, noon[day]);
      at(day, 730, 0);
    }

    assertThat(at(6, 721, 20).values()).containsExactly(20 - 12);
  }

  @Test
  void aMisdatedRowDoesNotStopItLearning() {
    at(9000, 0, 0);
    for (int day = 0; day < 3; day++) {
      at(day, 720, 7);
    }

    assertThat(at(3, 720, 9).values()).containsExactly(2);
  }

  @Test
  void manyFeaturesGetLongerSlotsSoThatTheStateStaysSmall() {
    assertThat(
            IntStream.of(1, 39, 40, 200, 5000)
                .mapToLong(features -> SeasonalBaseline.mostBytes(Duration.ofDays(7), features)))
        .allMatch(bytes -> bytes < 4_000_000);
  }
}
