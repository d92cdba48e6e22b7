package dev.spca.formats.internal.input;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.core.internal.state.StateWriter;
import dev.spca.formats.Origin;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class CounterTimesTest {
  private static final SampleOptions TIMED =
      SampleOptions.defaults()
          .with(
              FieldOptions.NONE
                  .withCounters(List.of("n"))
                  .withRoles("time", null, List.of(), null));

  /** From pairs of a second and a value. The counters pass through their bytes after each. */
  private static double[] increases(int... readings) {
    Counters counters = new Counters();
    double[] increases = new double[readings.length / 2];
    for (int i = 0; i < increases.length; i++) {
      Sample row =
          new Sample(
              "k",
              new double[] {readings[2 * i + 1]},
              List.of("n"),
              Origin.line("f", i),
              new byte[0],
              1000L * readings[2 * i]);
      increases[i] = counters.increases(row, row.names(), TIMED).values()[0];
      counters =
          new StateWriter(0)
              .section(Counters.SECTION, counters::writeTo)
              .reader()
              .section(Counters.SECTION, Counters::readFrom);
    }
    return Arrays.stream(increases)
        .map(increase -> Double.isNaN(increase) ? -1 : increase)
        .toArray();
  }

  @Test
  void theIncreaseOverAnOutageIsThatOfOneUsualStep() {
    assertThat(increases(0, 0, 10, 5, 21, 10, 30, 15, 330, 165, 340, 170))
        .containsExactly(-1, 5, 5, 5, 5, 5);
  }

  @Test
  void readingsThatComeTwiceHaveNoIncreaseAndSpoilNone() {
    assertThat(increases(0, 0, 10, 5, 20, 10, 10, 5, 20, 10, 30, 15))
        .containsExactly(-1, 5, 5, -1, -1, 5);
  }

  @Test
  void aStaleReadingIsNoResetButARealResetIs() {
    assertThat(increases(0, 900, 10, 905, 20, 100, 30, 915, 40, 3, 50, 8))
        .containsExactly(-1, 5, -1, 5, -1, 5);
  }
}
