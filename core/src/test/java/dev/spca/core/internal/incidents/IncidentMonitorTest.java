package dev.spca.core.internal.incidents;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.core.Incident;
import dev.spca.core.OnlineSparsePca;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.scoring.RowSplitter;
import dev.spca.core.internal.scoring.RowStatistics;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IncidentMonitorTest {
  private static final int FEATURES = 6;
  private static final IncidentRule RULE = new IncidentRule(1, true);
  private static final SparseModel MODEL = model();

  private static double[] normalRow(RandomGenerator random) {
    double[] causes = {3 * random.nextGaussian(), 2 * random.nextGaussian()};
    return IntStream.range(0, FEATURES)
        .mapToDouble(j -> causes[j / 3] + random.nextGaussian())
        .toArray();
  }

  private static SparseModel model() {
    RandomGenerator random = new SplittableRandom(0);
    OnlineSparsePca learner = OnlineSparsePca.builder().build();
    IntStream.range(0, 5000).forEach(row -> learner.update(normalRow(random)));
    return learner.model();
  }

  /** From row 500 on, one feature in turn is off for the first 20 rows of every 500. */
  private static List<double[]> rows(long seed) {
    RandomGenerator random = new SplittableRandom(seed);
    List<double[]> rows = new ArrayList<>();
    for (int i = 0; i < 3000; i++) {
      rows.add(normalRow(random));
      rows.get(i)[i / 500] += i >= 500 && i % 500 < 20 ? 12 : 0;
    }
    return rows;
  }

  private static List<IncidentNews> observe(
      List<double[]> rows, UnaryOperator<IncidentMonitor> betweenRows) {
    RowStatistics statistics = new RowStatistics(MODEL);
    IncidentMonitor monitor = new IncidentMonitor(MODEL, true);
    List<IncidentNews> outcomes = new ArrayList<>();
    for (double[] row : rows) {
      monitor = betweenRows.apply(monitor);
      double anomaly = statistics.anomaly(row);
      boolean flagged = anomaly > MODEL.detector().limit().orElseThrow();
      outcomes.add(
          monitor.observe(
              new Observation(
                  Row.of(row),
                  row,
                  outcomes.size() + 1,
                  anomaly,
                  flagged,
                  statistics,
                  RULE,
                  RowSplitter.Untracked.NONE)));
    }
    return outcomes;
  }

  private static List<Incident> changes(List<double[]> rows) {
    return observe(rows, same -> same).stream()
        .map(IncidentNews::change)
        .filter(Objects::nonNull)
        .toList();
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void eachIncidentOpensAndThenClosesBeforeTheNext(long seed) {
    List<Incident> changes = changes(rows(seed));

    assertThat(changes).hasSizeGreaterThanOrEqualTo(10);
    for (int i = 0; i + 1 < changes.size(); i += 2) {
      Incident opened = changes.get(i);
      Incident closed = changes.get(i + 1);
      assertThat(List.of(opened.id(), closed.id())).containsOnly(i / 2 + 1L);
      assertThat(List.of(opened.isOpen(), closed.isOpen())).containsExactly(true, false);
      assertThat(closed.lastRow().orElseThrow()).isGreaterThanOrEqualTo(opened.firstRow());
      assertThat(closed.severity()).isGreaterThanOrEqualTo(opened.severity());
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void eachFaultOpensOneWithinFiveRowsAndIsBlamedOnItsFeature(long seed) {
    List<Incident> closed =
        changes(rows(seed)).stream().filter(each -> !each.isOpen() && each.severity() > 2).toList();

    assertThat(closed)
        .extracting(each -> (each.firstRow() - 1) / 5)
        .containsExactly(100L, 200L, 300L, 400L, 500L);
    assertThat(closed)
        .extracting(each -> each.culprits().keySet().iterator().next())
        .containsExactly("x2", "x3", "x4", "x5", "x6");
  }

  @Test
  void aMonitorThatIsStoredAndReadAtEveryRowJudgesTheSame() {
    assertThat(observe(rows(1), monitor -> monitor.copy(MODEL)))
        .isEqualTo(observe(rows(1), same -> same));
  }
}
