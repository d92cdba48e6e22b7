package dev.spca.formats.internal.cells;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.formats.internal.cells.Times.DateOrder;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
  private static long at(String iso) {
    return Instant.parse(iso).toEpochMilli();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2026-03-25T14:30:00Z",
        "2026-03-25 14:30",
        "2026-03-25T16:30:00.000+02:00",
        "2026-03-25 09:30:00-05",
        "2026-03-25 15:30:00 +0100",
        "2026-03-25 14:30:00 +0000 UTC",
        "2026-03-25T15:30+01:00[Europe/Paris]",
        "20260325T143000Z",
        "2026/3/25 14:30:00",
        "25.03.2026 14:30",
        "25/03/2026 14:30:00",
        "3/25/26 2:30 PM",
        "25-Mar-26 14:30:00",
        "March 25, 2026 2:30:00 pm",
        "Wed, 25 Mar 2026 14:30:00 GMT",
        "1774449000",
        "1.774449E9",
        "1774449000000",
        "1774449000000000",
        "1774449000000999999"
      })
  void everySpellingGivesTheSameInstant(String text) {
    assertThat(Times.parse(text)).hasValue(at("2026-03-25T14:30:00Z"));
  }

  @Test
  void fractionsOfASecondAreKeptToTheMillisecond() {
    assertThat(Times.parse("1774449000.123")).hasValue(1774449000123L);
    assertThat(Times.parse("2026-03-25T14:30:00.123999Z")).hasValue(1774449000123L);
    assertThat(Times.parse("2026-03-25 14:30:00,5")).hasValue(1774449000500L);
  }

  @Test
  void dayAndMonthAreNeverGuessed() {
    assertThat(Times.parse("03/04/2026")).isEmpty();
    assertThat(Times.fault("03/04/2026")).contains("either the day or the month");
    assertThat(Times.parse("03/04/2026", DateOrder.DAY_FIRST)).hasValue(at("2026-04-03T00:00:00Z"));
    assertThat(Times.parse("03/04/2026", DateOrder.MONTH_FIRST))
        .hasValue(at("2026-03-04T00:00:00Z"));
    assertThat(Times.parse("04/04/2026")).hasValue(at("2026-04-04T00:00:00Z"));
    assertThat(Times.orderOf("3/25/2026 1:00")).isEqualTo(DateOrder.MONTH_FIRST);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "noon", "14:30", "2026-02-30", "2026-03-25 25:00", "1e99", "1 Foo 2026"})
  void whatIsNoTimeGivesNothing(String text) {
    assertThat(Times.parse(text)).isEmpty();
  }
}
