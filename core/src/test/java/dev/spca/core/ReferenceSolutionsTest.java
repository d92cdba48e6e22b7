package dev.spca.core;

import static dev.spca.core.Reference.learn;
import static dev.spca.core.Reference.loadings;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.testkit.internal.problems.Planted;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The learners against plain solutions of the same problems. */
class ReferenceSolutionsTest {
  @Test
  void followingTheLeaderSolvesBatchFpsOnTheRowsSoFar() {
    Matrix rows = new Planted(70, 1).next(333);
    Matrix exact = Lapack.leading(Reference.fps(Reference.covariance(rows), 2, 0.1), 2).vectors();

    OnlineSparsePca learner =
        learn(OnlineSparsePca.builder().lambda(0.1).rNormWeight(0).refine(false), rows);

    assertThat(Subspaces.distance(loadings(learner), exact)).isLessThan(0.02);
  }

  @Test
  void noPenaltyGivesPlainPca() {
    Matrix rows = new Planted(80, 1).next(500);
    Eigenpairs exact = Lapack.leading(Reference.covariance(rows), 3);

    OnlineSparsePca learner = learn(OnlineSparsePca.builder().components(3).lambda(0), rows);

    assertThat(Subspaces.distance(loadings(learner), exact.vectors())).isLessThan(1e-6);
    assertThat(
            learner.model().components().stream()
                .mapToDouble(Component::variance)
                .sorted()
                .toArray())
        .containsExactly(Arrays.stream(exact.values()).sorted().toArray(), within(1e-9));
  }

  @Test
  void onlineTOneRowAtATimeFollowsThePlainAlgorithm() {
    Matrix rows = new Planted(40, 1).next(1500);
    double lambda = 0.05;
    Matrix x = Matrix.zeros(40, 40);
    Matrix average = x;
    double squaredGradients = 0;
    for (int t = 1; t <= rows.rows(); t++) {
      Matrix row = rows.selectRows(t - 1);
      Matrix gradient = row.transposeTimes(row);
      squaredGradients += gradient.dot(gradient);
      double step = 1.5 * Math.sqrt(2 / squaredGradients);
      Eigenpairs pairs = Lapack.eigen(x.softThreshold(step * lambda));
      pairs.values()[0] = Math.min(1, pairs.values()[0]);
      pairs.values()[39] = Math.max(0, pairs.values()[39]);
      x = pairs.compose(value -> value);
      x = x.plus((2 - x.trace()) / 40, Matrix.identity(40)).plus(step, gradient);
      x = x.times(Math.min(1, Math.sqrt(2) / x.norm()));
      average = average.plus(t, x);
    }

    OnlineSparsePca learner =
        learn(
            OnlineSparsePca.builder()
                .algorithm(OnlineAlgorithm.ONLINE_T)
                .batchSize(1)
                .center(false)
                .lambda(lambda)
                .refine(false),
            rows);

    assertThat(Subspaces.distance(loadings(learner), Lapack.leading(average, 2).vectors()))
        .isLessThan(0.02);
  }

  @Test
  void onlinePCanSolveAtEveryRow() {
    Matrix rows = new Planted(50, 1).next(120);

    OnlineSparsePca eager = learn(OnlineSparsePca.builder().batchSize(1).solveEvery(1), rows);
    OnlineSparsePca lazy = learn(OnlineSparsePca.builder(), rows);

    assertThat(Subspaces.distance(loadings(eager), loadings(lazy))).isLessThan(0.02);
    assertThat(eager.progress().regret()).isLessThan(lazy.progress().regret());
  }

  @ParameterizedTest
  @CsvSource({"ONLINE_P, 400, 200", "ONLINE_T, 100, 4000"})
  void theDefaultsComeNearAnOracleThatKnowsTheFeatures(
      OnlineAlgorithm algorithm, int features, int count) {
    double error = 0;
    double oracle = 0;
    for (int seed = 1; seed <= 3; seed++) {
      Planted problem = new Planted(features, seed);
      Matrix rows = problem.next(count);
      error +=
          Subspaces.distance(
              loadings(learn(OnlineSparsePca.builder().algorithm(algorithm), rows)),
              problem.truth());
      oracle +=
          Subspaces.distance(
              Reference.oracle(Reference.covariance(rows), problem.truth()), problem.truth());
    }
    assertThat(error).isLessThan(1.3 * oracle);
  }

  @ParameterizedTest
  @EnumSource(OnlineAlgorithm.class)
  void theLossIsThatOfModelsThatHadNotSeenTheRow(OnlineAlgorithm algorithm) {
    Planted problem = new Planted(50, 1);
    Matrix rows = problem.next(700);
    OnlineSparsePca learner =
        OnlineSparsePca.builder()
            .algorithm(algorithm)
            .center(false)
            .lambda(0.1)
            .solveEvery(20)
            .reference(problem.truth().toRows())
            .build();
    Matrix played = Matrix.identity(50).times(2.0 / 50);
    double loss = 0;
    for (int t = 1; t <= 700; t++) {
      Matrix row = rows.selectRows(t - 1);
      loss += 0.1 * played.l1Norm() - row.times(played).dot(row);
      learner.update(row.data());
      if (t % 20 == 0) {
        Matrix basis = Subspaces.basis(loadings(learner));
        played = basis.timesTranspose(basis);
      }
    }

    Matrix moments = Reference.secondMoments(rows);
    double bestLoss = -700 * Reference.objective(moments, Reference.fps(moments, 2, 0.1), 0.1);
    double trueLoss =
        -700 * Reference.objective(moments, problem.truth().timesTranspose(problem.truth()), 0.1);
    Progress progress = learner.progress();
    assertThat(progress.loss()).isCloseTo(loss, withinPercentage(1e-8));
    assertThat(progress.regret()).isCloseTo(loss - bestLoss, within(1.1e-4 * -bestLoss));
    assertThat(progress.referenceRegret().orElseThrow()).isCloseTo(loss - trueLoss, within(1e-6));
    assertThat(progress.estimationError().orElseThrow())
        .isCloseTo(Subspaces.distance(loadings(learner), problem.truth()), within(1e-12));
  }
}
