package dev.spca.core.internal.online;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.options.ModelOptions;
import dev.spca.core.internal.options.OptionValues;
import dev.spca.testkit.internal.problems.Planted;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Models that refine the one before them, in place of a search. */
class FollowingTest {
  private final Settings settings = Settings.of(new OptionValues());
  private final HeapContext context = new HeapContext(settings, null);
  private final RowProcessor processor = RowProcessor.of(FeatureNames.positional(50), settings);

  /** Returns the model that the last row has made due. */
  private Estimate learn(Matrix rows) {
    return learn(processor, rows);
  }

  private Estimate learn(RowProcessor stream, Matrix rows) {
    Estimate due = null;
    for (double[] row : rows.toRows()) {
      Verdict verdict = stream.judge(Row.of(row), RowProcessor.Scores.NONE, settings.alarms());
      due = stream.learn(verdict, context);
    }
    return due;
  }

  private static long searches(Settings settings, long from, long to) {
    return LongStream.rangeClosed(from / 1000 + 1, to / 1000)
        .filter(model -> !settings.models().mayFollow(1000 * model))
        .count();
  }

  @Test
  void aModelThatFollowsIsTheOneThatASearchFinds() {
    Estimate followed = learn(new Planted(50, 1).next(11_000));
    Estimate searched = processor.provisionalEstimate(context);

    assertThat(settings.models().mayFollow(11_000)).isTrue();
    assertThat(followed.loadings().minus(searched.loadings()).norm()).isLessThan(2e-3);
    assertThat(followed.model().detector())
        .usingRecursiveComparison()
        .ignoringFields("scoreCovariance", "limits")
        .isEqualTo(searched.model().detector());
    assertThat(followed.model().solver().status()).isEqualTo(SolverReport.Status.CONVERGED);
    assertThat(followed.model().solver().objective())
        .isCloseTo(searched.model().solver().objective(), withinPercentage(0.02));
  }

  @Test
  void aNewGroupIsFoundByTheNextModelThoughNoSearchIsDue() {
    Planted after = new Planted(50, 2);
    learn(new Planted(50, 1).next(10_000));

    Estimate next = learn(after.next(1000).times(12));

    assertThat(settings.models().mayFollow(11_000)).isTrue();
    assertThat(Subspaces.distance(next.loadings(), after.truth())).isLessThan(0.4);
  }

  @Test
  void searchesGrowRarerUnlessRowsAreForgottenOrThePenaltyIsGiven() {
    OptionValues forgetting = new OptionValues();
    forgetting.set(Settings.HALF_LIFE, 10_000.0);
    OptionValues penalised = new OptionValues();
    penalised.set(ModelOptions.LAMBDA, List.of(0.1));

    assertThat(searches(settings, 0, 3000)).isEqualTo(3);
    assertThat(searches(settings, 1_000_000, 2_000_000)).isBetween(1L, 2L);
    // The weight grows by half in 0.585 half-lives.
    assertThat(searches(Settings.of(forgetting), 1_000_000, 2_000_000)).isBetween(170L, 172L);
    assertThat(searches(Settings.of(penalised), 1_000_000, 2_000_000)).isEqualTo(1000);
  }

  @Test
  void amongManyFeaturesANewRelationIsLearnedByTheNextSearch() {
    RowProcessor many = RowProcessor.of(FeatureNames.positional(120), settings);
    Planted problem = new Planted(120, 1);
    int[] unused = Vectors.where(120, j -> problem.truth().rowSquares()[j] == 0);
    int source = unused[0];
    int copy = unused[1];
    learn(many, problem.next(8000));
    Map<Long, List<Integer>> neighbours = new TreeMap<>();

    for (long rows = 9000; rows <= 12_000; rows += 1000) {
      Matrix next = problem.next(1000);
      for (int i = 0; i < next.rows(); i++) {
        next.set(i, copy, next.get(i, source));
      }
      neighbours.put(
          rows,
          Arrays.stream(learn(many, next).model().detector().neighbours()[copy]).boxed().toList());
    }

    assertThat(settings.models().mayFollow(11_000)).isTrue();
    assertThat(settings.models().mayFollow(12_000)).isFalse();
    assertThat(neighbours.get(11_000L)).isEmpty();
    assertThat(neighbours.get(12_000L)).containsExactly(source);
  }

  @Test
  void neighboursAreSearchedAnewWhenANameHasBeenReplaced() {
    Planted problem = new Planted(120, 1);
    int[] unused = Vectors.where(120, j -> problem.truth().rowSquares()[j] == 0);
    RowProcessor many = RowProcessor.of(FeatureNames.positional(120), settings);
    learn(many, problem.next(8000));
    Matrix related = problem.next(3000);
    for (int i = 0; i < related.rows(); i++) {
      related.set(i, unused[1], related.get(i, unused[0]));
    }
    SparseModel before = learn(many, related).model();
    List<String> names = new ArrayList<>(before.features());
    names.set(unused[1], "new");

    Learner.Fit fit =
        context.learner().fit(settings, names, 11_000, before, true, null).orElseThrow();

    assertThat(before.detector().neighbours()[unused[1]]).isEmpty();
    assertThat(fit.model().detector().neighbours()[unused[1]]).containsExactly(unused[0]);
  }
}
