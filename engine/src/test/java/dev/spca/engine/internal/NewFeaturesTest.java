package dev.spca.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.spca.core.Component;
import dev.spca.core.Score;
import dev.spca.core.SparseModel;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.ScoreRecord;
import dev.spca.formats.internal.sample.SampleOptions;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NewFeaturesTest {
  /** In groups of four. The last group is the strongest, and the one before it the next. */
  private static final List<String> NAMES = IntStream.range(0, 24).mapToObj(j -> "s" + j).toList();

  private final RandomGenerator random = new SplittableRandom(1);

  private double[] row(int width) {
    double[] causes = new double[6];
    Arrays.setAll(causes, group -> (2 + 0.5 * group) * random.nextGaussian());
    return IntStream.range(0, width)
        .mapToDouble(j -> 100 * j + causes[j / 4] + random.nextGaussian())
        .toArray();
  }

  private void send(EngineHarness job, int rows, int width) {
    for (int i = 0; i < rows; i++) {
      job.send("k", NAMES.subList(0, width), row(width));
    }
  }

  private static Component groupOf(String name, SparseModel model) {
    return model.components().stream()
        .filter(component -> component.loadings().containsKey(name))
        .findFirst()
        .orElseThrow(() -> new AssertionError(name + " is not in " + model.components()));
  }

  @ParameterizedTest
  @CsvSource({
    "online-p,false,1500",
    "online-t,false,1500",
    "online-p,true,50000",
    "online-t,false,50000"
  })
  void aSensorJoinsItsGroupHoweverLongTheHistory(String algorithm, boolean scaled, int history) {
    EngineHarness job =
        EngineHarness.with("algorithm=" + algorithm, "standardize=" + scaled, "components=3");
    send(job, history, 11);
    send(job, 1000, 12);
    job.finish();

    SparseModel model = job.lastModel("k");
    assertThat(model.rows()).isEqualTo(history + 1000);
    assertThat(groupOf("s11", model).loadings()).containsOnlyKeys("s8", "s9", "s10", "s11");
    assertThat(groupOf("s11", model).loadings().get("s11")).isCloseTo(0.5, within(0.05));
    assertThat(job.notices()).containsExactly(NoticeRecord.FEATURES_ADDED);
    assertThat(job.published(RejectedRecord.class)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"online-p", "online-t"})
  void aNewGroupBecomesAComponent(String algorithm) {
    EngineHarness job = EngineHarness.with("algorithm=" + algorithm, "components=2");
    send(job, 30_000, 8);
    send(job, 3000, 12);
    assertThat(groupOf("s8", job.lastModel("k")).loadings())
        .containsOnlyKeys("s8", "s9", "s10", "s11");
  }

  @ParameterizedTest
  @CsvSource({"11,12,2997", "12,24,2997", "4,24,2400", "12,24,300"})
  void newSensorsRaiseNoBurstOfAlarmsAndTheirFaultsAreSeen(int before, int after, int history) {
    EngineHarness job = EngineHarness.with("components=3");
    send(job, history, before);
    send(job, 5000, after);
    List<Score> scores = job.published(ScoreRecord.class).stream().map(ScoreRecord::score).toList();
    assertThat(scores.stream().filter(each -> each.incident() && each.row() > history))
        .as("rows inside incidents, of 5,000")
        .hasSizeLessThan(30);
    List<Long> alarms = scores.stream().filter(Score::alarm).map(Score::row).toList();
    for (int from = history; from < history + 5000; from += 500) {
      long start = from;
      assertThat(alarms.stream().filter(row -> row > start && row <= start + 500))
          .as("alarms in the 500 rows from %d, where 5 are expected", from)
          .hasSizeLessThan(15);
    }

    job.records.clear();
    double[] faulty = row(after);
    faulty[after - 1] += 40;
    job.send("k", NAMES.subList(0, after), faulty);
    assertThat(
            job.published(ScoreRecord.class)
                .get(0)
                .score()
                .statistics()
                .orElseThrow()
                .contributions()
                .keySet())
        .first()
        .isEqualTo(NAMES.get(after - 1));
  }

  @Test
  void ignoredNamesChangeNothingAndAreMentionedOnce() {
    EngineHarness ignoring = EngineHarness.with("new-features=ignore");
    EngineHarness limited =
        new EngineHarness(EngineHarness.settings(SampleOptions.defaults().withFeatureLimit(8)));
    EngineHarness plain = EngineHarness.with();
    for (int i = 0; i < 128; i++) {
      double[] row = row(i < 50 ? 8 : 9);
      ignoring.send("k", NAMES.subList(0, row.length), row);
      limited.send("k", NAMES.subList(0, row.length), row);
      plain.send("k", NAMES.subList(0, 8), Arrays.copyOf(row, 8));
      ignoring.restart();
    }
    for (EngineHarness job : List.of(ignoring, limited)) {
      assertThat(job.lastModel("k").components()).isEqualTo(plain.lastModel("k").components());
      assertThat(job.notices()).containsExactly(NoticeRecord.FEATURES_IGNORED);
    }
    assertThat(limited.published(NoticeRecord.class).get(0).message())
        .contains("'s8'", "--feature-limit");
  }

  @Test
  void namesThatTheBudgetHasNoRoomForAreLeftOutAndTheRowsAreLearned() {
    EngineHarness job = EngineHarness.with();
    job.budgetBytes = 26_600; // room for a model of six features
    job.restart();
    send(job, 40, 6);
    send(job, 24, 24);
    assertThat(job.lastModel("k").rows()).isEqualTo(64);
    assertThat(job.lastModel("k").features()).hasSize(6);
    assertThat(job.published(NoticeRecord.class))
        .singleElement()
        .satisfies(notice -> assertThat(notice.message()).contains("'s6'", "--state-budget"));
  }

  @Test
  void rejectSetsTheRowAside() {
    EngineHarness job = EngineHarness.with("new-features=reject");
    send(job, 5, 4);
    send(job, 2, 5);
    assertThat(job.published(RejectedRecord.class))
        .extracting(RejectedRecord::cause)
        .containsExactly(RejectionCause.UNKNOWN_FEATURE, RejectionCause.UNKNOWN_FEATURE);
  }

  @Test
  void aStrayNameDoesNotLockOutSamplesWithoutNames() {
    EngineHarness job = EngineHarness.with();
    List<double[]> rows = EngineHarness.rows(64, 1);
    job.send("k", rows.subList(0, 40));
    job.send("k", List.of("x1", "typo"), 1, 1);
    job.send("k", rows.subList(41, 64));
    assertThat(job.published(RejectedRecord.class)).isEmpty();
    assertThat(job.lastModel("k").rows()).isEqualTo(64);
  }

  @Test
  void anObjectWithOnlyUnknownNamesIsRejectedAmongSamplesWithoutNames() {
    EngineHarness job = EngineHarness.with();
    job.send("k", EngineHarness.rows(40, 1));
    job.send("k", List.of("typo"), 1);
    assertThat(job.published(RejectedRecord.class))
        .extracting(RejectedRecord::cause)
        .containsExactly(RejectionCause.UNKNOWN_FEATURE);
  }

  @Test
  void aSensorJoinsAKeyThatStartedFromAModel() {
    EngineHarness earlier = EngineHarness.with("components=3");
    send(earlier, 3000, 11);
    EngineHarness job =
        EngineHarness.with("components=3").startingFrom(key -> Optional.of(earlier.lastModel(key)));
    send(job, 1000, 12);
    assertThat(groupOf("s11", job.lastModel("k")).loadings()).containsKeys("s8", "s9", "s10");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void restoringAtAnyRowWhileSensorsJoinChangesNothing(int seed) {
    String[] flags = {
      "algorithm=" + (seed % 2 == 0 ? "online-t" : "online-p"),
      "standardize=" + (seed > 2),
      "half-life=" + (seed == 1 ? 10 : 100 * seed),
      "emit-every=70",
      "emit-idle=1",
      "scores=all"
    };
    EngineHarness straight = EngineHarness.with(flags);
    EngineHarness restored = EngineHarness.with(flags);
    RandomGenerator chance = new SplittableRandom(seed);
    for (int i = 0, width = 3; i < 900; i++) {
      width = Math.min(24, width + (chance.nextInt(60) == 0 ? 1 + chance.nextInt(3) : 0));
      double[] row = row(chance.nextInt(10) == 0 ? 3 : width);
      int pause = chance.nextInt(40) == 0 ? 1 : 0;
      for (EngineHarness job : List.of(straight, restored)) {
        job.send("k", NAMES.subList(0, row.length), row);
        job.pass(pause);
      }
      if (chance.nextInt(3) == 0) {
        restored.restart();
      }
    }
    assertThat(straight.lastModel("k").features()).hasSizeGreaterThan(12);
    assertThat(restored.json()).isEqualTo(straight.json());
  }
}
