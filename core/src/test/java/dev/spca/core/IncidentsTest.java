package dev.spca.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IncidentsTest {
  private final Random random = new Random(1);
  private final double[][] rows = new double[6000][];
  private final List<Incident> incidents = new ArrayList<>();

  /** Twelve sensors in three groups. */
  IncidentsTest() {
    for (int i = 0; i < rows.length; i++) {
      double[] causes = {random.nextGaussian(), random.nextGaussian(), random.nextGaussian()};
      rows[i] = new double[12];
      Arrays.setAll(rows[i], j -> causes[j / 4] + 0.2 * random.nextGaussian());
    }
  }

  private static void during(int from, int to, IntConsumer change) {
    IntStream.range(from, to).forEach(change);
  }

  private List<Score> watch(double sensitivity) {
    incidents.clear();
    OnlineSparsePca learner =
        OnlineSparsePca.builder().sensitivity(sensitivity).onIncident(incidents::add).build();
    return Arrays.stream(rows).map(learner::scoreAndUpdate).toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"plain", "constant", "slow", "spiky"})
  void aShortFaultIsCaughtAndNamedWhateverItsSensorDidBefore(String sensor) {
    switch (sensor) {
      case "constant" -> during(0, 6000, i -> rows[i][0] = 5);
      case "slow" ->
          during(1, 6000, i -> rows[i][0] = rows[i - 1][0] + 0.05 * random.nextGaussian());
      case "spiky" -> during(1, 7, i -> rows[500 * i][0] += 30);
      default -> {}
    }
    during(5200, 5210, i -> rows[i][0] += 2);
    List<Score> scores = watch(1);

    Score inside = scores.get(5204);
    assertThat(inside.incident()).isTrue();
    assertThat(inside.culprits().get(0).feature()).isEqualTo("x1");
    assertThat(inside.culprits().get(0).reading()).hasValue(rows[5204][0]);
    assertThat(scores.subList(5240, 5300)).noneMatch(Score::incident);
  }

  @Test
  void aFaultThatEndsIsARecoveryAndItsCulpritHasAnExpectedValue() {
    during(3200, 3230, i -> rows[i][2] += 3);
    List<Score> scores = watch(1);

    Incident closed = incidents.stream().filter(each -> each.firstRow() > 3200).toList().get(1);
    assertThat(closed.reason()).contains(Incident.Reason.RECOVERED);
    assertThat(closed.lastRow().orElseThrow()).isBetween(3230L, 3260L);
    assertThat(scores.get(3210).culprits().get(0).expected().orElseThrow())
        .isCloseTo(rows[3210][2] - 3, within(0.8));
  }

  @Test
  void aLastingFaultClosesAsLearned() {
    during(3000, 6000, i -> rows[i][0] += 2);
    watch(1);

    assertThat(incidents)
        .filteredOn(each -> !each.isOpen() && each.firstRow() > 3000 && each.firstRow() < 3010)
        .singleElement()
        .satisfies(each -> assertThat(each.reason()).contains(Incident.Reason.LEARNED));
  }

  @Test
  void underAFixedModelAChangeOfRegimeIsOneIncident() {
    OnlineSparsePca learner = OnlineSparsePca.builder().build();
    during(0, 3000, i -> learner.update(rows[i]));
    Scorer scorer = learner.model().scorer().onIncident(incidents::add);
    during(3000, 6000, i -> rows[i][0] += 1.2);
    during(3000, 6000, i -> scorer.score(rows[i]));

    assertThat(incidents).hasSize(1);
    assertThat(scorer.openIncident().orElseThrow().culprits()).containsKey("x1");
  }

  @Test
  void aFrozenFeedIsAnIncidentAndARestingSetPointIsNot() {
    during(0, 6000, i -> rows[i][0] = i < 2000 ? i / 100 % 3 : 1);
    during(4000, 4300, i -> Arrays.fill(rows[i], 1, 12, 0.1));
    List<Score> scores = watch(1);

    assertThat(scores.subList(4030, 4300)).allMatch(Score::incident);
    assertThat(scores.subList(2100, 4000)).filteredOn(Score::incident).hasSizeLessThan(30);
  }

  @Test
  void rareEventsSoonStopOpeningIncidents() {
    during(0, 6000, i -> rows[i][0] = i % 150 == 149 ? 1 : 0);
    watch(1);

    assertThat(incidents)
        .filteredOn(each -> each.isOpen() && each.firstRow() > 1500)
        .hasSizeLessThan(3);
  }

  @Test
  void noiseOpensIncidentsOnlyAtAHighSensitivity() {
    watch(1);
    assertThat(incidents).filteredOn(Incident::isOpen).hasSizeLessThan(3);
    watch(3);
    assertThat(incidents).filteredOn(Incident::isOpen).hasSizeGreaterThan(10);
  }

  @Test
  void aLongFaultBecomesCriticalAndStaysSoButASpikeDoesNot() {
    rows[2000][0] += 10;
    during(3200, 3260, i -> rows[i][2] += 3);

    List<Score> scores = watch(1);

    assertThat(scores.get(2000).incident()).isTrue();
    assertThat(scores.subList(0, 3201)).noneMatch(Score::critical);
    assertThat(scores.subList(3220, 3260)).allMatch(Score::critical);
    assertThat(incidents.stream().filter(Incident::critical))
        .singleElement()
        .matches(each -> !each.isOpen() && each.firstRow() == 3201);
  }

  @Test
  void aSensorThatGoesBlankIsNamedButOneThatOftenHasGapsIsNot() {
    during(0, 6000, i -> rows[i][5] = i % 100 < 30 ? Double.NaN : rows[i][5]);
    during(4000, 4200, i -> rows[i][1] = Double.NaN);

    List<Score> scores = watch(1);

    assertThat(scores.get(4050).culprits().get(0).feature()).isEqualTo("x2");
    assertThat(incidents)
        .noneMatch(each -> each.culprits().keySet().iterator().next().equals("x6"));
    assertThat(scores.get(4300).incident()).isFalse();
  }

  @Test
  void aCountIsNeverExpectedToBeNegative() {
    during(
        0,
        6000,
        i -> Arrays.setAll(rows[i], j -> j == 0 ? Math.max(0, rows[i][0] + 2) : rows[i][j]));
    during(
        3000,
        3020,
        i -> Arrays.setAll(rows[i], j -> j == 0 ? 3 : j < 4 ? rows[i][j] - 8 : rows[i][j]));

    assertThat(
            watch(1).stream()
                .flatMap(score -> score.culprits().stream())
                .filter(each -> each.feature().equals("x1")))
        .isNotEmpty()
        .allMatch(culprit -> culprit.expected().orElseThrow() >= 0);
  }

  @Test
  void featuresThatAreNearlyAlwaysZeroRaiseAlarmsAtTheirRate() {
    during(
        0,
        6000,
        i ->
            Arrays.setAll(
                rows[i],
                j ->
                    j < 4
                        ? rows[i][j]
                        : random.nextDouble() < 0.002 * j
                            ? Math.exp(3 + 2 * random.nextGaussian())
                            : 0));

    List<Score> late = watch(1).subList(3000, 6000);

    assertThat(late.stream().filter(Score::alarm).count()).isBetween(5L, 90L);
    assertThat(late).noneMatch(Score::critical);
  }
}
