package dev.spca.core.internal.online;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.spca.core.OnlineAlgorithm;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.options.ModelOptions;
import dev.spca.core.internal.options.OptionValues;
import dev.spca.testkit.internal.problems.Planted;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Models that repeat the one before them, in place of a fit. */
class RepeatingTest {
  private static final int FEATURES = 40;

  private final Planted problem = new Planted(FEATURES, 1);
  private final OptionValues options = new OptionValues().set(Settings.EMIT_EVERY, 100L);
  private HeapContext context = new HeapContext(Settings.of(options), null);
  private RowProcessor processor =
      RowProcessor.of(FeatureNames.positional(FEATURES), context.settings());

  private List<Estimate> learn(int count, Consumer<double[]> change) {
    List<Estimate> due = new ArrayList<>();
    for (double[] row : problem.next(count).toRows()) {
      change.accept(row);
      Verdict verdict =
          processor.judge(Row.of(row), RowProcessor.Scores.NONE, context.settings().alarms());
      Estimate estimate = processor.learn(verdict, context);
      if (estimate != null) {
        due.add(estimate);
      }
    }
    return due;
  }

  private Estimate next() {
    return learn(100, row -> {}).get(0);
  }

  /** Leaves an old stream just after a fit, so that its next model would be repeated. */
  private Estimate age(Consumer<double[]> change) {
    learn(20_000, change);
    for (int model = 0; model < 10; model++) {
      Estimate due = learn(100, change).get(0);
      if (!due.repeated()) {
        return due;
      }
    }
    throw new AssertionError("no model was fitted");
  }

  /** Carries on from stored state, under the options as they now are. */
  private void resume() {
    Learner learner = context.learner();
    context = new HeapContext(Settings.of(options), null);
    if (learner != null) {
      context.keep(Learner.fromBytes(learner.toBytes()));
      processor = RowProcessor.fromBytes(processor.toBytes());
    }
  }

  @ParameterizedTest
  @EnumSource(OnlineAlgorithm.class)
  void aRepeatedModelIsFarNearerToAFreshOneThanThatIsToTheTruth(OnlineAlgorithm algorithm) {
    options.set(Settings.ALGORITHM, algorithm);
    resume();
    Estimate fitted = age(row -> {});
    resume();

    Estimate last = learn(400, row -> {}).get(3);

    assertThat(fitted.model().solver().rounds()).isPositive();
    assertThat(last.repeated()).isTrue();
    assertThat(last.model().solver().rounds()).isZero();
    assertThat(last.model().rows()).isEqualTo(fitted.model().rows() + 400);
    assertThat(last.model().components()).isEqualTo(fitted.model().components());
    assertThat(last.progress().regret()).isCloseTo(fitted.progress().regret(), within(1e-6));
    assertThat(last.progress().loss()).isLessThan(fitted.progress().loss());
    Estimate fresh = processor.provisionalEstimate(context);
    assertThat(fresh.repeated()).isFalse();
    Matrix loadings = fresh.loadings();
    assertThat(Subspaces.distance(last.loadings(), loadings))
        .isLessThan(Subspaces.distance(loadings, problem.truth()) / 3);
  }

  @Test
  void noModelLacksMoreThanTheShareOfTheRows() {
    long fitted = 0;
    int repeats = 0;
    for (Estimate due : learn(30_000, row -> {})) {
      fitted = due.repeated() ? fitted : due.model().rows();
      repeats += due.repeated() ? 1 : 0;
      assertThat((double) fitted).isGreaterThanOrEqualTo(0.97 * due.model().rows());
    }
    assertThat(repeats).isGreaterThan(150);
  }

  @Test
  void aShareOfZeroFitsEveryModel() {
    options.set(Settings.REFIT_SHARE, 0.0);
    resume();
    assertThat(learn(10_000, row -> {})).isNotEmpty().noneMatch(Estimate::repeated);
  }

  @Test
  void aVarianceThatMovesEndsTheRepeatsThoughNoIncidentIsOpen() {
    age(row -> {});
    assertThat(next().repeated()).isTrue();

    learn(20, row -> row[7] *= 8);
    Estimate due = learn(80, row -> {}).get(0);

    assertThat(processor.openIncident()).isEmpty();
    assertThat(due.repeated()).isFalse();
  }

  @Test
  void aRelationThatBreaksIsLearnedThoughNoVarianceMoves() {
    Consumer<double[]> tied = row -> row[1] = row[0] + row[1] / 100;
    Estimate before = age(tied);
    assertThat(learn(100, tied).get(0).repeated()).isTrue();

    Estimate due = learn(100, tied.andThen(row -> row[1] = -row[1])).get(0);

    assertThat(due.model().detector().variances()[1])
        .isGreaterThan(10 * before.model().detector().variances()[1]);
  }

  @Test
  void otherOptionsTakeEffectWithTheNextModel() {
    age(row -> {});
    assertThat(next().repeated()).isTrue();

    options.set(ModelOptions.KEEP_VARIANCE, 0.5);
    resume();

    assertThat(next().repeated()).isFalse();
  }

  @Test
  void aFeatureThatJoinsIsInTheNextModel() {
    age(row -> {});
    processor.addFeatures(List.of("late"));

    Estimate due = null;
    for (double[] row : new Planted(FEATURES + 1, 2).next(100).toRows()) {
      Verdict verdict =
          processor.judge(Row.of(row), RowProcessor.Scores.NONE, context.settings().alarms());
      due = processor.learn(verdict, context);
    }

    assertThat(due.model().features()).contains("late");
  }
}
