package dev.spca.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.core.OnlineSparsePca;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.ScoreRecord;
import dev.spca.formats.internal.sample.SampleOptions;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EngineTest {
  private final List<double[]> rows = EngineHarness.rows(400, 1);

  @Test
  void aKeyLearnsWhatTheLibraryDoesWhateverTheOtherKeysSend() {
    EngineHarness job = EngineHarness.with("emit-every=100");
    List<double[]> others = EngineHarness.rows(350, 2);
    OnlineSparsePca library = OnlineSparsePca.builder().solveEvery(100).build();
    for (int i = 0; i < 350; i++) {
      job.send("a", List.of(), rows.get(i));
      job.send("b", List.of(), others.get(i));
      library.update(rows.get(i));
    }
    job.finish();

    assertThat(job.published(EstimateRecord.class))
        .filteredOn(each -> each.key().equals("a"))
        .extracting(each -> each.model().rows())
        .containsExactly(32L, 64L, 100L, 200L, 300L, 350L);
    assertThat(job.lastModel("a").components()).isEqualTo(library.model().components());
  }

  @Test
  void waitingRowsArePublishedOnceAndChangeNothing() {
    EngineHarness paused = EngineHarness.with("emit-idle=10");
    EngineHarness straight = EngineHarness.with();
    paused.send("a", rows.subList(0, 45));

    paused.pass(9);
    assertThat(paused.lastModel("a").rows()).isEqualTo(32);
    paused.pass(60);
    assertThat(paused.published(EstimateRecord.class))
        .extracting(each -> each.model().rows())
        .containsExactly(32L, 45L);

    paused.send("a", rows.subList(45, 256));
    straight.send("a", rows.subList(0, 256));
    assertThat(paused.lastModel("a").components()).isEqualTo(straight.lastModel("a").components());
  }

  @Test
  void aKeyWhoseModelsKeepComingGetsNoIdleEstimateUntilItPauses() {
    EngineHarness busy = EngineHarness.with("emit-every=50", "emit-idle=10");
    List<double[]> many = EngineHarness.rows(10_000, 1);
    for (int from = 0; from < many.size(); from += 50) {
      busy.send("a", many.subList(from, from + 50));
      busy.pass(3);
    }
    assertThat(busy.published(EstimateRecord.class))
        .extracting(each -> each.model().rows())
        .doesNotHaveDuplicates();
    assertThat(busy.lastModel("a").solver().rounds()).as("the last model is repeated").isZero();

    busy.pass(10);

    assertThat(busy.lastModel("a").rows()).isEqualTo(10_000);
    assertThat(busy.lastModel("a").solver().rounds()).isPositive();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 10})
  void rowsThatEndAtAModelGiveTheSameEstimatesFromAFileAndFromATopic(int idle) {
    String[] flags = {"emit-every=100", "max-iterations=1", "tolerance=1e-10", "emit-idle=" + idle};
    EngineHarness file = EngineHarness.with(flags);
    EngineHarness topic = EngineHarness.with(flags);
    file.send("a", rows.subList(0, 200));
    topic.send("a", rows.subList(0, 200));
    assertThat(file.lastModel("a").solver().status())
        .isEqualTo(SolverReport.Status.ITERATION_LIMIT);

    file.finish();
    topic.pass(60);

    assertThat(file.published(EstimateRecord.class))
        .extracting(EstimateRecord::sequence)
        .isEqualTo(
            topic.published(EstimateRecord.class).stream().map(EstimateRecord::sequence).toList());
    assertThat(file.published(EstimateRecord.class))
        .filteredOn(each -> each.model().rows() == 200)
        .hasSize(idle == 0 ? 1 : 2);
    assertThat(file.lastModel("a").components()).isEqualTo(topic.lastModel("a").components());
  }

  @Test
  void aSilentKeyIsPublishedThenDroppedAndStartsAgain() {
    EngineHarness job = EngineHarness.with("emit-idle=0", "expire-after=30");
    job.send("a", rows.subList(0, 40));
    job.pass(20);
    job.send("a", rows.subList(40, 50));
    job.pass(29);
    assertThat(job.notices()).isEmpty();

    job.pass(3);
    assertThat(job.notices()).containsExactly(NoticeRecord.EXPIRED);
    assertThat(job.store.states).isEmpty();
    assertThat(job.store.learners).isEmpty();

    job.send("a", rows.subList(0, 32));
    assertThat(job.published(EstimateRecord.class))
        .extracting(EstimateRecord::sequence)
        .containsExactly(1L, 2L, 1L);
  }

  @Test
  void aKeyWithoutAModelSaysWhy() {
    EngineHarness job = EngineHarness.with();
    job.send("few", rows.subList(0, 3));
    job.send("flat", Collections.nCopies(20, rows.get(0)));
    job.send("narrow", List.of(), 1);
    job.finish();

    assertThat(job.notices())
        .containsExactly(NoticeRecord.TOO_FEW_ROWS, NoticeRecord.NOTHING_VARIES);
    assertThat(job.published(RejectedRecord.class))
        .extracting(RejectedRecord::cause)
        .containsExactly(RejectionCause.TOO_FEW_FEATURES);
  }

  @Test
  void aRunOfMismatchesGivesOneNoticeAndColumnsCureAWrongFirstSample() {
    List<String> names = List.of("a", "b", "c", "d", "e", "f");
    EngineHarness job = EngineHarness.with();
    job.send("key", List.of(), 1, 2, 3);
    job.send("key", rows.subList(0, 25));
    assertThat(job.published(RejectedRecord.class))
        .hasSize(25)
        .allMatch(each -> each.reason().endsWith("its first sample, rows.csv line 1"));
    assertThat(job.notices()).containsExactly(NoticeRecord.FEATURES_MISMATCH);

    job.restart(EngineHarness.settings(names));
    rows.subList(0, 32).forEach(row -> job.send("key", names, row));
    assertThat(job.lastModel("key").features()).isEqualTo(names);
  }

  @Test
  void withLearningOffEveryRowIsScoredAsTheLibraryScoresIt() {
    OnlineSparsePca learner = OnlineSparsePca.builder().build();
    rows.forEach(learner::update);
    SparseModel model = learner.model();
    EngineHarness job =
        new EngineHarness(EngineSettings.scoring(1, 1, SampleOptions.defaults()))
            .startingFrom(key -> Optional.of(model).filter(unused -> key.equals("a")));
    List<double[]> later = EngineHarness.rows(1100, 2);

    job.send("a", later);
    job.send("unknown", rows.subList(0, 1));

    assertThat(job.published(ScoreRecord.class).stream().map(ScoreRecord::score).toList())
        .usingRecursiveComparison()
        .isEqualTo(later.stream().map(model.scorer()::score).toList());
    assertThat(job.published(RejectedRecord.class))
        .extracting(RejectedRecord::cause)
        .containsExactly(RejectionCause.BAD_KEY);
    assertThat(job.records).hasSize(1101);
    assertThat(job.store.learners).isEmpty();
  }

  /**
   * Three keys, with faults, gaps, wrong rows, pauses and expiries; one run is restored at random
   * rows.
   */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6})
  void savingAndRestoringAtAnyRowChangesNothing(int seed) {
    String[] flags = {
      "algorithm=" + (seed % 2 == 0 ? "online-t" : "online-p"),
      "standardize=" + (seed % 3 == 0),
      "half-life=300",
      "emit-every=70",
      "batch-size=" + 5 * seed,
      "scores=all",
      "emit-idle=5",
      "expire-after=40"
    };
    EngineHarness straight = EngineHarness.with(flags);
    EngineHarness restored = EngineHarness.with(flags);
    RandomGenerator random = new SplittableRandom(seed);
    int count = 0;
    for (double[] row : EngineHarness.rows(1500, seed)) {
      count++;
      row[1] += count > 900 && count <= 1100 ? 15 : 0;
      row[4] = count > 1300 ? 0.5 : row[4];
      String key = "key" + (random.nextInt(100) == 0 ? 2 : random.nextInt(2));
      row[random.nextInt(6)] *=
          random.nextInt(20) == 0 ? Double.NaN : random.nextInt(100) == 0 ? 1e9 : 1;
      double[] sent =
          random.nextInt(50) == 0 && straight.store.state(key) != null ? new double[4] : row;
      int pause = random.nextInt(30) == 0 ? random.nextInt(20) : 0;
      for (EngineHarness job : List.of(straight, restored)) {
        job.send(key, List.of(), sent);
        job.pass(pause);
      }
      if (random.nextInt(3) == 0) {
        restored.restart();
      }
    }
    straight.finish();
    restored.finish();

    assertThat(straight.notices()).contains(NoticeRecord.EXPIRED);
    assertThat(straight.published(IncidentRecord.class))
        .extracting(each -> each.incident().isOpen())
        .contains(true, false);
    assertThat(restored.json()).hasSizeGreaterThan(1500).isEqualTo(straight.json());
  }

  @Test
  void theEndOfTheInputGetsALongerSolveThanAPause() {
    List<double[]> rows =
        List.of(
            Matrix.gaussian(500, 30, new SplittableRandom(1))
                .times(Matrix.gaussian(30, 30, new SplittableRandom(2)))
                .toRows());
    EngineHarness paused = EngineHarness.with("max-iterations=2");
    EngineHarness ended = EngineHarness.with("max-iterations=2");
    paused.send("k", rows);
    ended.send("k", rows);
    paused.pass(11);
    ended.finish();

    assertThat(ended.lastModel("k").solver().gap().orElseThrow())
        .isLessThan(paused.lastModel("k").solver().gap().orElseThrow() / 2);
  }
}
