package dev.spca.core;

import static dev.spca.core.Reference.learn;
import static dev.spca.core.Reference.loadings;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.testkit.internal.problems.Planted;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScoringTest {
  private final Planted problem = new Planted(50, 1);

  @ParameterizedTest
  @CsvSource({"0.01, false", "0.05, false", "0.01, true"})
  void alarmsKeepToTheRateAskedFor(double rate, boolean heavyTails) {
    OnlineSparsePca learner = learn(OnlineSparsePca.builder().alarmRate(rate));
    RandomGenerator random = new SplittableRandom(2);
    double[] sizes =
        DoubleStream.generate(() -> heavyTails ? Math.exp(0.4 * random.nextGaussian()) : 1)
            .limit(22_000)
            .toArray();

    long alarms =
        Stream.of(problem.next(22_000).scaleRows(sizes).toRows())
            .map(learner::scoreAndUpdate)
            .filter(score -> score.alarm() && score.row() > 2000)
            .count();

    assertThat(alarms / 20_000.0).isBetween(0.7 * rate, 1.3 * rate);
  }

  @Test
  void whileWarmingUpItSaysSoAndRaisesNoAlarm() {
    OnlineSparsePca learner = learn(OnlineSparsePca.builder());
    assertThat(learner.scoreAndUpdate(problem.next(1).data()).statistics()).isEmpty();
    Stream.of(problem.next(100).toRows()).forEach(learner::update);

    Score score = learner.scoreAndUpdate(problem.next(1).times(50).data());

    assertThat(score.warmingUp()).isTrue();
    assertThat(score.alarm()).isFalse();
  }

  @Test
  void anEstimateScoresARowAsTheLearnerDoesAndNamesTheCulprit() {
    OnlineSparsePca learner = learn(OnlineSparsePca.builder(), problem.next(3000));
    Scorer scorer = learner.model().scorer();

    for (int feature = 0; feature < 50; feature++) {
      double[] row = problem.next(1).data();
      row[feature] += 14;
      Score score = scorer.score(row);
      assertThat(score.alarm()).isTrue();
      assertThat(score.statistics().orElseThrow().contributions().keySet())
          .first()
          .isEqualTo("x" + (feature + 1));
      assertThat(learner.scoreAndUpdate(row))
          .usingRecursiveComparison()
          .ignoringFields("row", "severity", "culprits")
          .isEqualTo(score);
    }
  }

  @Test
  void scoresAreLeastSquaresAndT2AveragesTheNumberOfComponents() {
    Matrix rows = problem.next(2000);
    OnlineSparsePca learner = learn(OnlineSparsePca.builder().components(3).maxFeatures(25), rows);
    Scorer scorer = learner.model().scorer();
    double t2 = 0;
    for (int i = 0; i < 2000; i++) {
      Score.Statistics found = scorer.score(rows.row(i)).statistics().orElseThrow();
      Matrix centred =
          new Matrix(50, 1, rows.row(i)).minus(new Matrix(50, 1, learner.model().center()));
      Matrix residual = centred.minus(loadings(learner).times(new Matrix(3, 1, found.scores())));
      assertThat(loadings(learner).transposeTimes(residual).norm()).isLessThan(1e-9);
      assertThat(found.q()).isCloseTo(residual.dot(residual), within(1e-9));
      t2 += found.t2();
    }
    assertThat(t2 / 2000).isCloseTo(3, within(1e-9));
  }

  @Test
  void itNoticesTwinSensorsThatPartButNotOneThatIsMissing() {
    RandomGenerator random = new SplittableRandom(1);
    Matrix plain = problem.next(3000);
    Matrix twins =
        plain.beside(plain.selectColumns(0).plus(0.01, Matrix.gaussian(3000, 1, random)));
    Scorer scorer = learn(OnlineSparsePca.builder(), twins).model().scorer();
    int parted = 0;
    int missing = 0;
    for (int i = 0; i < 200; i++) {
      double[] row = twins.row(i);
      row[50] += 0.2;
      parted += scorer.score(row).alarm() ? 1 : 0;
      row[0] = Double.NaN;
      missing += scorer.score(row).alarm() ? 1 : 0;
    }
    assertThat(parted).isEqualTo(200);
    assertThat(missing).isLessThan(10);
  }

  @Test
  void anAlarmCanWaitForARunOfFlaggedRows() {
    Scorer scorer = learn(OnlineSparsePca.builder(), problem.next(2000)).model().scorer(0.01, 3);

    List<Boolean> alarms =
        DoubleStream.of(9, 9, 0, 9, 9, 9, 9, 0)
            .mapToObj(size -> scorer.score(problem.next(1).times(size).data()).alarm())
            .toList();

    assertThat(alarms).containsExactly(false, false, false, false, false, true, true, false);
  }

  @Test
  void skippingAlarmedRowsKeepsAFaultFromBecomingNormal() {
    Matrix normal = problem.next(2000);
    Matrix noise = problem.next(3000);
    Matrix faulty = Matrix.of(3000, 50, (i, j) -> noise.get(i, j) + (j == 0 ? 15 : 0));

    OnlineSparsePca guarded = learn(OnlineSparsePca.builder().skipAlarmed(true), normal, faulty);

    assertThat(guarded.scoreAndUpdate(faulty.row(0)).alarm()).isTrue();
    assertThat(guarded.progress().skippedRows()).isGreaterThan(3000);
    assertThat(learn(OnlineSparsePca.builder(), normal, faulty).progress().alarms())
        .isLessThan(1300);
  }

  @Test
  void aLastingFaultThatIsSkippedHardlyMovesTheLimit() {
    OnlineSparsePca learner =
        learn(OnlineSparsePca.builder().skipAlarmed(true).solveEvery(200), problem.next(3600));
    double before = learner.model().detector().limit().orElseThrow();

    for (double[] row : problem.next(1000).toRows()) {
      row[0] += 7;
      learner.update(row);
    }

    assertThat(learner.model().detector().limit().orElseThrow())
        .isCloseTo(before, withinPercentage(8));
  }

  @Test
  void aRateThatTooFewRowsCannotHoldIsRefused() {
    SparseModel model = learn(OnlineSparsePca.builder(), problem.next(1000)).model();

    assertThatThrownBy(() -> model.scorer(1e-5, 1))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("more rows");
  }
}
