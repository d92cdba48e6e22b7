package dev.spca.core;

import static dev.spca.core.Reference.learn;
import static dev.spca.core.Reference.loadings;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.online.Estimate;
import dev.spca.core.internal.online.HeapContext;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.core.internal.online.Settings;
import dev.spca.core.internal.online.Verdict;
import dev.spca.core.internal.options.OptionValues;
import dev.spca.testkit.internal.problems.Planted;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class OnlineSparsePcaTest {
  private final Planted problem = new Planted(50, 1);
  private final Matrix rows = problem.next(1500);

  private static OnlineSparsePca.Builder using(OnlineAlgorithm algorithm) {
    return OnlineSparsePca.builder().algorithm(algorithm);
  }

  @ParameterizedTest
  @EnumSource(OnlineAlgorithm.class)
  void unitsAndOffsetsChangeNothing(OnlineAlgorithm algorithm) {
    Matrix expected = loadings(learn(using(algorithm), rows));

    for (Matrix other : List.of(rows.times(1e-120), rows.times(1e140), rows.map(x -> x + 1e8))) {
      assertThat(loadings(learn(using(algorithm), other)).minus(expected).norm()).isLessThan(1e-4);
    }
  }

  @ParameterizedTest
  @EnumSource(OnlineAlgorithm.class)
  void standardizingUndoesEachFeaturesOwnUnit(OnlineAlgorithm algorithm) {
    Matrix mixed =
        rows.scaleColumns(
            IntStream.range(0, 50).mapToDouble(j -> Math.pow(10, j % 9 - 4)).toArray());

    OnlineSparsePca learner = learn(using(algorithm).standardize(true), mixed);

    assertThat(
            loadings(learner)
                .minus(loadings(learn(using(algorithm).standardize(true), rows)))
                .norm())
        .isLessThan(1e-4);
    assertThat(learner.model().warnings()).isEmpty();
  }

  @Test
  void anEarlyModelStopsShortButTheOneThatIsAskedForIsCertified() {
    Matrix wide = new Planted(200, 1).next(32);
    HeapContext context = new HeapContext(Settings.of(new OptionValues()), null);
    RowProcessor processor = RowProcessor.of(FeatureNames.positional(200), context.settings());
    Estimate due = null;
    for (double[] row : wide.toRows()) {
      Verdict verdict =
          processor.judge(Row.of(row), RowProcessor.Scores.NONE, context.settings().alarms());
      due = processor.learn(verdict, context);
    }

    SolverReport early = due.model().solver();
    SolverReport asked = learn(OnlineSparsePca.builder(), wide).model().solver();

    assertThat(early.status()).isEqualTo(SolverReport.Status.ITERATION_LIMIT);
    assertThat(asked.status()).isEqualTo(SolverReport.Status.CONVERGED);
    assertThat(asked.gap().orElseThrow()).isLessThan(early.gap().orElseThrow() / 5);
  }

  @Test
  void aSwampingFeatureDrawsASuggestion() {
    Matrix mixed = Matrix.of(1500, 50, (i, j) -> rows.get(i, j) * (j == 7 ? 1000 : 1));

    assertThat(learn(OnlineSparsePca.builder(), mixed).model().warnings())
        .anyMatch(text -> text.contains("x8") && text.contains("--standardize"));
  }

  @ParameterizedTest
  @EnumSource(OnlineAlgorithm.class)
  void lookingAtTheModelChangesNothing(OnlineAlgorithm algorithm) {
    OnlineSparsePca watched = using(algorithm).build();
    for (int i = 0; i < rows.rows(); i++) {
      watched.update(rows.row(i));
      if (i % 97 == 11) {
        assertThat(watched.model().rows()).isEqualTo(i + 1);
      }
    }
    assertThat(loadings(watched).data()).isEqualTo(loadings(learn(using(algorithm), rows)).data());
  }

  @ParameterizedTest
  @EnumSource(OnlineAlgorithm.class)
  void onlyAHalfLifeLetsItLeaveAnOldSubspace(OnlineAlgorithm algorithm) {
    Planted after = new Planted(50, 2);
    Matrix before = problem.next(6000);
    Matrix later = after.next(3000);

    assertThat(
            Subspaces.distance(
                loadings(learn(using(algorithm).halfLife(300), before, later)), after.truth()))
        .isLessThan(0.25);
    assertThat(Subspaces.distance(loadings(learn(using(algorithm), before, later)), after.truth()))
        .isGreaterThan(0.5);
  }

  @Test
  void componentsOfEqualVarianceAndMixedSignKeepTheirPlaceAndSign() {
    Matrix truth = Matrix.of(20, 2, (i, j) -> i / 4 == j ? (i % 2 == 0 ? 0.5 : -0.5) : 0);
    RandomGenerator random = new SplittableRandom(1);
    OnlineSparsePca learner = OnlineSparsePca.builder().solveEvery(100).halfLife(200).build();
    Matrix previous = null;
    for (int round = 0; round < 40; round++) {
      Matrix next =
          Matrix.gaussian(100, 20, random)
              .plus(3, Matrix.gaussian(100, 2, random).timesTranspose(truth));
      Stream.of(next.toRows()).forEach(learner::update);
      if (previous != null) {
        assertThat(DoubleStream.of(previous.transposeTimes(loadings(learner)).diagonal()))
            .allMatch(cosine -> cosine > 0.9);
      }
      previous = loadings(learner);
    }
  }

  @ParameterizedTest
  @EnumSource(OnlineAlgorithm.class)
  void gapsAndDeadColumnsSpoilNothing(OnlineAlgorithm algorithm) {
    RandomGenerator random = new SplittableRandom(1);
    Matrix gappy =
        Matrix.of(
            1500,
            52,
            (i, j) ->
                j == 50
                    ? 0.1
                    : j == 51 || random.nextDouble() < (j % 2 == 0 ? 0.4 : 0.02)
                        ? Double.NaN
                        : rows.get(i, j));

    for (boolean refine : new boolean[] {true, false}) {
      Matrix found = loadings(learn(using(algorithm).refine(refine), gappy));
      assertThat(found.selectRows(50, 51).norm()).isZero();
      assertThat(
              Subspaces.distance(
                  found.selectRows(IntStream.range(0, 50).toArray()), problem.truth()))
          .isLessThan(refine ? 0.17 : 0.4);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 5, 40, 1200})
  void oneWildValueAtAnyTimeLeavesNoMark(int row) {
    Matrix spiked = rows.copy();
    spiked.set(row, 3, 1e12);

    OnlineSparsePca learner = learn(OnlineSparsePca.builder(), spiked);

    assertThat(learner.progress().wildValues()).isEqualTo(1);
    assertThat(
            Subspaces.distance(loadings(learner), loadings(learn(OnlineSparsePca.builder(), rows))))
        .isLessThan(0.01);
    assertThat(learner.progress().averageRegret()).isBetween(0.0, 2.0);
  }

  @Test
  void aLastingJumpIsLearnedAsTheNewLevel() {
    Matrix jumped = Matrix.of(1500, 50, (i, j) -> rows.get(i, j) + (j == 3 && i >= 500 ? 1e6 : 0));

    assertThat(learn(OnlineSparsePca.builder().halfLife(50), jumped).model().center()[3])
        .isCloseTo(1e6, withinPercentage(1));
  }

  @Test
  void aLargerPenaltyOrACapGivesFewerFeatures() {
    assertThat(learn(OnlineSparsePca.builder().lambda(0.002), rows).model().activeFeatures())
        .isGreaterThan(45);
    assertThat(learn(OnlineSparsePca.builder(), rows).model().activeFeatures()).isBetween(35, 36);
    assertThat(learn(OnlineSparsePca.builder().maxFeatures(6), rows).model().components())
        .allMatch(c -> c.loadings().size() == 6);

    SparseModel starved = learn(OnlineSparsePca.builder().lambda(1e4), rows).model();
    assertThat(starved.components()).allMatch(component -> component.loadings().size() == 1);
  }

  @ParameterizedTest
  @EnumSource(OnlineAlgorithm.class)
  void itCarriesOnFromAModelFittedElsewhere(OnlineAlgorithm algorithm) {
    OnlineSparsePca earlier = learn(OnlineSparsePca.builder(), rows);
    OnlineSparsePca learner = using(algorithm).startFrom(earlier.model()).build();

    assertThat(learner.scoreAndUpdate(rows.row(0)).warmingUp()).isFalse();
    Stream.of(problem.next(40).toRows()).forEach(learner::update);
    assertThat(loadings(learner).minus(loadings(earlier)).norm()).isLessThan(0.04);
  }

  @Test
  void withoutRowsOrVariationItSaysWhyThereIsNoModel() {
    OnlineSparsePca learner = OnlineSparsePca.builder().build();
    learner.update(1, 2, 3);
    assertThatThrownBy(learner::model).hasMessageContaining("too few rows");

    IntStream.range(0, 100).forEach(i -> learner.update(1, 2, 3));
    assertThat(learner.isReady()).isFalse();
    assertThatThrownBy(learner::model).hasMessageContaining("none of the features has varied");

    IntStream.range(0, 100).forEach(i -> learner.update(1, i, 3));
    assertThat(learner.model().components()).hasSize(1);
    assertThat(learner.model().warnings()).anyMatch(text -> text.contains("only 1"));
  }

  @Test
  void aBadRowIsRefusedAndLeavesTheModelAsItWas() {
    OnlineSparsePca learner = learn(OnlineSparsePca.builder(), rows);
    double[] huge = rows.row(0);
    huge[4] = 1e200;

    assertThatThrownBy(() -> learner.update(1, 2))
        .isInstanceOf(InvalidInputException.class)
        .hasMessage("expected 50 values, found 2");
    assertThatThrownBy(() -> learner.update(huge)).hasMessageContaining("x5");
    assertThat(learner.model().rows()).isEqualTo(1500);
  }

  /** Few rows, few features, copies, constants, gaps and any units, under any settings. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void oddDataNeverBreaksIt(int seed) {
    RandomGenerator random = new SplittableRandom(seed);
    for (int trial = 0; trial < 60; trial++) {
      int features = random.nextInt(1, random.nextBoolean() ? 8 : 70);
      OnlineSparsePca learner =
          using(random.nextBoolean() ? OnlineAlgorithm.ONLINE_P : OnlineAlgorithm.ONLINE_T)
              .components(random.nextInt(1, Math.min(5, features) + 1))
              .standardize(random.nextBoolean())
              .center(random.nextInt(4) > 0)
              .refine(random.nextInt(4) > 0)
              .keepWild(random.nextBoolean())
              .maxFeatures(random.nextBoolean() ? random.nextInt(1, 5) : 1000)
              .halfLife(random.nextBoolean() ? 10 : 1e9)
              .solveEvery(random.nextInt(15, 80))
              .build();
      int[] kinds = random.ints(features, 0, 8).toArray();
      double unit = Math.pow(10, random.nextInt(-140, 120));
      for (int row = 0; row < 160; row++) {
        Score score = learner.scoreAndUpdate(oddRow(kinds, row, unit, random));
        score
            .statistics()
            .ifPresent(found -> assertThat(found.anomaly() + found.t2() + found.q()).isFinite());
      }
      if (learner.isReady()) {
        assertThat(loadings(learner).norm())
            .isCloseTo(Math.sqrt(learner.model().components().size()), within(1e-9));
        assertThat(learner.model().explainedRatio()).isBetween(0.0, 1 + 1e-6);
        assertThat(learner.progress().averageRegret()).isFinite();
      }
    }
  }

  private static double[] oddRow(int[] kinds, int row, double unit, RandomGenerator random) {
    double shared = random.nextGaussian();
    return IntStream.of(kinds)
        .mapToDouble(
            kind ->
                switch (kind) {
                  case 0 -> 3;
                  case 1 -> shared;
                  case 2 -> random.nextInt(20) == 0 ? 1 : 0;
                  case 3 -> random.nextInt(10) == 0 ? shared : Double.NaN;
                  case 4 -> row < 60 ? random.nextGaussian() : Double.NaN;
                  case 5 -> 1e9 * random.nextGaussian();
                  case 6 -> row;
                  default -> shared + random.nextGaussian();
                })
        .map(value -> value * unit)
        .toArray();
  }
}
