package dev.spca.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.formats.EstimateRecord;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.Origin;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.ScoreRecord;
import dev.spca.formats.internal.sample.Intervals;
import dev.spca.formats.internal.sample.SampleOptions;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AssemblyTest {
  private static final List<String> NAMES = List.of("a", "b", "c", "d", "e", "f");
  private static final long START = 1_790_000_000_000L;
  private static final SampleOptions EACH_SECOND =
      SampleOptions.defaults().with(new Intervals(Duration.ofSeconds(1), Duration.ZERO));

  private static EngineHarness assembling(SampleOptions options, String... flags) {
    return new EngineHarness(EngineHarness.settings(options, flags).onTopic());
  }

  private static void sendReadings(EngineHarness job, List<double[]> rows) {
    for (int i = 0; i < rows.size(); i++) {
      for (int j = 0; j < NAMES.size(); j++) {
        job.sendAt(START + 1000L * i + j, "k", List.of(NAMES.get(j)), rows.get(i)[j]);
      }
    }
  }

  @Test
  void readingsGiveTheModelOfTheirRowsAndRecordsSayWhenAndWhere() {
    List<double[]> rows = EngineHarness.rows(101, 1);
    EngineHarness wide = EngineHarness.with("emit-every=100");
    rows.forEach(row -> wide.send("k", NAMES, row));
    EngineHarness job = assembling(EACH_SECOND, "emit-every=100", "scores=all");
    sendReadings(job, rows);

    assertThat(job.lastModel("k").components()).isEqualTo(wide.lastModel("k").components());
    ScoreRecord third = job.published(ScoreRecord.class).get(2);
    assertThat(third.time()).hasValue(START + 2000);
    assertThat(third.origin()).hasValue(Origin.line("rows.csv", 13));
    assertThat(job.published(EstimateRecord.class).get(2).time()).hasValue(START + 99_000);
    assertThat(job.published(MetricsRecord.class).get(2).time()).hasValue(START + 99_000);
    assertThat(wide.published(EstimateRecord.class)).allMatch(each -> each.time().isEmpty());
  }

  @Test
  void theLastRowStaysOpenThroughAPauseAndClosesAtExpiryOrTheEnd() {
    EngineHarness expiring = assembling(EACH_SECOND, "emit-idle=5", "expire-after=20");
    EngineHarness ending = assembling(EACH_SECOND);
    sendReadings(expiring, EngineHarness.rows(20, 1));
    sendReadings(ending, EngineHarness.rows(20, 1));

    expiring.pass(10);
    assertThat(expiring.lastModel("k").rows()).isEqualTo(19);
    expiring.pass(15);
    ending.finish();
    assertThat(expiring.lastModel("k").rows()).isEqualTo(20);
    assertThat(ending.lastModel("k").rows()).isEqualTo(20);
    assertThat(expiring.store.states).isEmpty();
  }

  @Test
  void aKeyThatHasOnlyAnOpenRowExpires() {
    EngineHarness job = assembling(EACH_SECOND, "expire-after=5");
    job.sendAt(START, "k", List.of("a"), 1);
    job.restart();
    job.pass(10);
    assertThat(job.published(RejectedRecord.class)).as("too few features").hasSize(1);
    assertThat(job.notices()).containsExactly(NoticeRecord.EXPIRED);
    assertThat(job.store.states).isEmpty();
  }

  @Test
  void openRowsCountAgainstTheBudgetButAKeyThatHasItsRoomKeepsIt() {
    EngineHarness job = assembling(EACH_SECOND);
    job.budgetBytes = 32_000;
    job.restart();
    sendReadings(job, EngineHarness.rows(20, 1));
    for (int key = 0; key < 100; key++) {
      job.sendAt(START, "other" + key, List.of("a"), 1);
    }
    for (int i = 120; i < 240; i++) {
      job.sendAt(START + 1000L * (i / 6), "k", List.of(NAMES.get(i % 6)), Math.sin(i * i));
    }
    assertThat(job.published(RejectedRecord.class))
        .hasSizeBetween(80, 99)
        .allMatch(each -> each.key().startsWith("other") && each.reason().contains("budget"));
  }

  @Test
  void columnsAreTheFeaturesThoughTheFirstRowLacksSome() {
    List<String> columns = List.of("late", "f", "e", "d", "c", "b", "a");
    EngineHarness job = assembling(EACH_SECOND.withColumns(columns));
    sendReadings(job, EngineHarness.rows(40, 1));
    assertThat(job.lastModel("k").features()).isEqualTo(columns);
  }

  @Test
  void rowsThatAFileHasAssembledAreTakenAsTheyAre() {
    EngineHarness job = new EngineHarness(EngineHarness.settings(EACH_SECOND, "scores=all"));
    job.sendAt(START, "k", NAMES, EngineHarness.rows(1, 1).get(0));
    assertThat(job.published(ScoreRecord.class)).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void restoringAtAnyReadingChangesNothing(int seed) {
    SampleOptions options =
        EACH_SECOND.with(new Intervals(Duration.ofSeconds(1), Duration.ofMillis(500L * seed)));
    String[] flags = {"scores=all", "emit-every=50", "emit-idle=3"};
    EngineHarness straight = assembling(options, flags);
    EngineHarness restored = assembling(options, flags);
    RandomGenerator random = new SplittableRandom(seed);
    for (int i = 0; i < 2000; i++) {
      long time = random.nextInt(200) == 0 ? 2 * START : START + 70L * i - random.nextInt(2500);
      String key = "key" + random.nextInt(2);
      List<String> name = List.of(NAMES.get(random.nextInt(6)));
      double value = random.nextGaussian();
      for (EngineHarness job : List.of(straight, restored)) {
        job.sendAt(time, key, name, value);
        job.pass(i % 100 == 0 ? 1 : 0);
      }
      if (random.nextInt(5) == 0) {
        restored.restart();
      }
    }
    straight.finish();
    restored.finish();
    assertThat(straight.published(RejectedRecord.class))
        .anyMatch(each -> each.reason().startsWith("late:"));
    assertThat(restored.json()).hasSizeGreaterThan(280).isEqualTo(straight.json());
  }
}
