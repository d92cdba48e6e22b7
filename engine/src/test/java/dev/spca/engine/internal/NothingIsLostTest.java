package dev.spca.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.spca.core.OnlineSparsePca;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.model.Components;
import dev.spca.core.internal.online.Learner;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.Records;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.ScoreRecord;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.SampleOptions;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A key's rows, model and notices survive what happens around it. */
class NothingIsLostTest {
  private static final List<String> NAMES = List.of("a", "b", "c", "d", "e", "f");

  private final List<double[]> rows = EngineHarness.rows(600, 1);

  private SparseModel modelOf(List<String> features) {
    OnlineSparsePca learner = OnlineSparsePca.builder().features(features).build();
    rows.forEach(learner::update);
    return learner.model();
  }

  @Test
  void timeSpentDownOrBehindIsNotSilence() {
    EngineHarness job = EngineHarness.with("expire-after=30");
    job.send("a", rows.subList(0, 40));
    job.pass(20);

    job.now += 3_600_000;
    job.restart();
    job.pass(600, false);
    job.pass(9);
    assertThat(job.notices()).isEmpty();

    job.pass(4);
    assertThat(job.notices()).containsExactly(NoticeRecord.EXPIRED);
  }

  @ParameterizedTest
  @ValueSource(ints = {5, 300})
  void columnsNameTheFeaturesOfAKeyThatHadNoNames(int before) {
    EngineHarness job = EngineHarness.with("scores=all");
    job.send("key", rows.subList(0, before));

    job.restart(EngineHarness.settings(NAMES, "scores=all"));
    rows.subList(before, 600).forEach(row -> job.send("key", NAMES, row));
    job.finish();

    assertThat(job.published(RejectedRecord.class)).isEmpty();
    assertThat(job.lastModel("key").components()).isEqualTo(modelOf(NAMES).components());
    assertThat(
            job.published(ScoreRecord.class)
                .get(310)
                .score()
                .statistics()
                .orElseThrow()
                .contributions()
                .keySet())
        .isSubsetOf(NAMES);
  }

  @Test
  void aStartingModelThatDoesNotMatchOrIsMissingIsSaidOnce() {
    SparseModel start = modelOf(NAMES);
    EngineHarness job =
        EngineHarness.with()
            .startingFrom(key -> Optional.of(start).filter(unused -> key.equals("known")));

    for (int i = 0; i < 25; i++) {
      job.send("known", List.of(), 1, 2, 3);
      job.restart();
    }
    job.send("other", rows.subList(0, 25));

    assertThat(job.notices())
        .containsExactly(NoticeRecord.FEATURES_MISMATCH, NoticeRecord.NO_STARTING_MODEL);
    assertThat(job.published(NoticeRecord.class).get(0).message()).contains("--start-from");
  }

  @Test
  void subspaceChangeIsFromThePreviousEstimateWhicheverKindThatWas() {
    EngineHarness job = EngineHarness.with("emit-every=100");
    for (int from = 0; from < 600; from += 30) {
      job.send("a", rows.subList(from, from + 30));
      job.pass(11);
      job.restart();
    }

    List<Matrix> published =
        job.published(EstimateRecord.class).stream()
            .map(each -> Components.loadings(each.model().features(), each.model().components()))
            .toList();
    List<MetricsRecord> metrics = job.published(MetricsRecord.class);
    assertThat(published).hasSizeGreaterThan(20);
    for (int i = 1; i < published.size(); i++) {
      assertThat(metrics.get(i).progress().orElseThrow().subspaceChange())
          .isCloseTo(Subspaces.distance(published.get(i), published.get(i - 1)), within(1e-12));
    }
  }

  @Test
  void keysPastTheBudgetAreRefusedUntilOthersExpire() {
    EngineHarness job = EngineHarness.with("expire-after=30");
    job.budgetBytes = 55_000; // room for two models of six features
    job.restart();
    job.send("a", rows.subList(0, 40));
    job.send("b", rows.subList(0, 40));
    job.restart();

    job.send("c", rows.subList(0, 40));
    job.send("a", rows.subList(40, 64));
    assertThat(job.notices()).containsExactly(NoticeRecord.STATE_BUDGET);
    assertThat(job.published(RejectedRecord.class))
        .hasSize(31)
        .allMatch(each -> each.key().equals("c") && each.reason().contains("--state-budget"));
    assertThat(job.lastModel("a").rows()).isEqualTo(64);

    job.pass(33);
    job.send("c", rows.subList(0, 32));
    assertThat(job.lastModel("c").rows()).isEqualTo(32);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theBudgetCountsAllThatAKeyHolds(boolean counters) {
    FieldOptions fields = FieldOptions.NONE.withCounters(counters ? List.of("*") : List.of());
    EngineSettings settings =
        EngineHarness.settings(SampleOptions.defaults().with(fields)).onTopic();
    EngineHarness job = new EngineHarness(settings);
    RandomGenerator random = new SplittableRandom(1);
    double[] totals = new double[50];

    for (int row = 1; row <= 300; row++) {
      Arrays.setAll(totals, j -> totals[j] + random.nextDouble());
      job.send("a", List.of(), totals);

      KeyState state = job.store.states.get("a");
      Learner learner = job.store.learners.get("a");
      assertThat(state.bytes() + (learner == null ? 0 : learner.bytes()))
          .as("at row %d", row)
          .isLessThanOrEqualTo(KeyMemory.bytes(state, settings));
    }
  }

  @Test
  void aKeyOfOneRowTakesLittleMoreThanTheRow() {
    EngineHarness job = EngineHarness.with();

    job.send("a", List.of(), new double[1000]);

    assertThat(job.store.states.get("a").bytes()).isLessThan(9000);
  }

  /** The tenth row is the one that gives a key its learner, whose matrices are not made yet. */
  @ParameterizedTest
  @CsvSource({
    "online-p, 22000, 0",
    "online-p, 22400, 1",
    "online-t, 12800, 0",
    "online-t, 13000, 1",
    "online-p, 70000, 1"
  })
  void aKeyTooLargeToStoreIsRefusedBeforeItsMatricesAreMade(
      String algorithm, int features, int refused) {
    SampleOptions unlimited = SampleOptions.defaults().withFeatureLimit(100_000);
    EngineHarness job =
        new EngineHarness(EngineHarness.settings(unlimited, "algorithm=" + algorithm));

    job.send("wide", Collections.nCopies(10, new double[features]));

    assertThat(job.published(RejectedRecord.class))
        .hasSize(refused)
        .allMatch(each -> each.reason().contains("one key may take 2,000"));
  }

  /** No rows are known that make the mathematics fail, so the key's stored moments are spoiled. */
  @ParameterizedTest
  @ValueSource(strings = {"online-p", "online-t"})
  void aKeyWhoseMathematicsFailsKeepsItsModelAndRecovers(String algorithm) {
    EngineHarness job =
        EngineHarness.with("algorithm=" + algorithm, "emit-every=100", "scores=all");
    job.send("bad", rows.subList(0, 100));
    SparseModel good = job.lastModel("bad");
    job.store.put("bad", spoiled(job.store.learner("bad")));

    job.send("bad", rows.subList(100, 200));
    job.pass(11);
    assertThat(job.notices()).isNotEmpty().containsOnly(NoticeRecord.LEARNING_FAILED);
    assertThat(
            job.published(ScoreRecord.class).get(149).score().statistics().orElseThrow().scores())
        .isEqualTo(good.scorer().score(rows.get(149)).statistics().orElseThrow().scores());

    job.restart();
    job.send("bad", rows.subList(200, 600));
    assertThat(job.lastModel("bad").rows()).isEqualTo(600);
    assertThat(job.lastModel("bad").components()).allMatch(each -> each.loadings().size() == 3);
  }

  /** Makes the covariance of the first two features NaN, under a valid checksum. */
  private static Learner spoiled(Learner learner) {
    ByteBuffer bytes = ByteBuffer.wrap(learner.toBytes()).order(ByteOrder.LITTLE_ENDIAN);
    int section = 3 * Integer.BYTES + "moments".length();
    int triangle =
        Integer.BYTES + section + 2 * (Integer.BYTES + 6 * Double.BYTES) + 2 * Integer.BYTES;
    bytes.putDouble(triangle + Double.BYTES, Double.NaN);
    CRC32C checksum = new CRC32C();
    checksum.update(bytes.array(), 0, bytes.capacity() - Integer.BYTES);
    return Learner.fromBytes(
        bytes.putInt(bytes.capacity() - Integer.BYTES, (int) checksum.getValue()).array());
  }

  @Test
  void oneHugeFeatureBesideTinyOnesGivesAModel() {
    EngineHarness job = EngineHarness.with();
    rows.forEach(
        row ->
            job.send(
                "a",
                List.of(),
                IntStream.range(0, 6)
                    .mapToDouble(j -> Math.signum(row[j]) * (j == 0 ? 1e150 : 1e-20))
                    .toArray()));

    assertThat(job.notices()).isEmpty();
    assertThat(job.lastModel("a").components().get(0).loadings()).containsOnlyKeys("x1");
  }

  /** Any magnitudes within the stated range, with jumps, gaps and copies, under any settings. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void extremeRowsGiveReadableRecordsAndNoException(int seed) {
    RandomGenerator random = new SplittableRandom(seed);
    double[] magnitudes = {
      0, Double.MIN_VALUE, 1e-160, 1e-150, 1e-75, 1e-20, 1, 1e20, 1e75, 1e149, 1e150, Double.NaN
    };
    for (int trial = 0; trial < 40; trial++) {
      int features = random.nextInt(3, random.nextInt(4) == 0 ? 70 : 10);
      EngineHarness job =
          EngineHarness.with(
              "algorithm=" + (random.nextBoolean() ? "online-p" : "online-t"),
              "components=" + random.nextInt(1, 4),
              "standardize=" + random.nextBoolean(),
              "no-center=" + (random.nextInt(4) == 0),
              "keep-wild=" + random.nextBoolean(),
              "no-refine=" + (random.nextInt(4) == 0),
              "lambda=" + List.of("auto", "auto", "0", "1").get(random.nextInt(4)),
              "half-life=" + (random.nextBoolean() ? 10 : 1e9),
              "emit-every=50",
              "scores=all");
      double[] scales = new double[features];
      for (int row = 0; row < 210; row++) {
        if (row == 0 || random.nextInt(80) == 0) {
          double[] few =
              random
                  .ints(random.nextInt(1, 4), 0, magnitudes.length)
                  .mapToDouble(i -> magnitudes[i])
                  .toArray();
          Arrays.setAll(scales, j -> few[random.nextInt(few.length)]);
        }
        double shared = random.nextDouble(-1, 1);
        job.send(
            "a",
            List.of(),
            IntStream.range(0, features)
                .mapToDouble(
                    j ->
                        scales[j]
                            * (j % 3 == 0
                                ? shared
                                : j % 3 == 1
                                    ? Math.signum(random.nextGaussian())
                                    : (shared + random.nextDouble(-1, 1)) / 2))
                .toArray());
      }
      job.restart();
      job.finish();

      assertThat(job.published(ScoreRecord.class)).hasSize(210);
      job.records.forEach(
          record -> assertThat(Records.parse(Records.toJson(record))).hasSameClassAs(record));
      assertThat(job.notices()).doesNotContain(NoticeRecord.LEARNING_FAILED);
    }
  }
}
