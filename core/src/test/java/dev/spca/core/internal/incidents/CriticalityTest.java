package dev.spca.core.internal.incidents;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.core.Incident;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CriticalityTest {
  private static final Map<String, Double> BACKUP = Map.of("disk", 0.7, "net", 0.3);

  private final Criticality policy = new Criticality();

  /** Whether an incident of so many loud rows becomes critical. */
  private boolean pages(int rows, int spikes, Map<String, Double> culprits) {
    IntStream.range(0, rows)
        .forEach(row -> policy.add(new Criticality.Evidence(100, spikes, true), () -> culprits));
    boolean critical = policy.isCritical();
    policy.close(
        new Incident(
            1, 1, OptionalLong.of(rows), 9, culprits, Optional.of(Incident.Reason.RECOVERED)));
    return critical;
  }

  @Test
  void weightComesFromBothLengthAndBreadthButOneRowIsNeverEnough() {
    assertThat(pages(11, 1, Map.of("a", 1.0))).isFalse();
    assertThat(pages(12, 1, Map.of("b", 1.0))).isTrue();
    assertThat(pages(2, 6, Map.of("c", 1.0))).isTrue();
    assertThat(pages(1, 1000, Map.of("d", 1.0))).isFalse();
  }

  @Test
  void aPatternStopsPagingAfterThreeTimesUnlessItIsMuchWorse() {
    assertThat(IntStream.range(0, 5).mapToObj(night -> pages(20, 1, BACKUP)))
        .containsExactly(true, true, true, false, false);
    assertThat(pages(20, 1, Map.of("cpu", 0.9, "disk", 0.1))).isTrue();
    assertThat(pages(31, 1, BACKUP)).isTrue();
  }
}
