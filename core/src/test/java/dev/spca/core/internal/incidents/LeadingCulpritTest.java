package dev.spca.core.internal.incidents;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LeadingCulpritTest {
  private final LeadingCulprit leading = new LeadingCulprit();

  private static Map<String, Double> shares(String first, double share, String second) {
    Map<String, Double> shares = new LinkedHashMap<>();
    shares.put(first, share);
    shares.put(second, 1 - share);
    return shares;
  }

  @Test
  void anotherFeatureTakesOverOnceWhenItHasClearlyLedForLong() {
    leading.add(shares("oil", 0.9, "rpm"), true);

    assertThat(
            IntStream.rangeClosed(1, 50)
                .filter(row -> leading.add(shares("rpm", 0.9, "oil"), false)))
        .containsExactly(10);
    assertThat(leading.shares()).isEqualTo(shares("rpm", 0.9, "oil"));
  }

  @Test
  void featuresThatShareTheBlameDoNotTakeTurns() {
    leading.add(shares("oil", 0.55, "rpm"), true);

    assertThat(IntStream.range(0, 50).filter(row -> leading.add(shares("rpm", 0.55, "oil"), false)))
        .isEmpty();
  }
}
