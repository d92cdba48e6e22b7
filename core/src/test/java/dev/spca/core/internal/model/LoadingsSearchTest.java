package dev.spca.core.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.model.LoadingsSearch.Data;
import dev.spca.core.internal.model.LoadingsSearch.Recipe;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Properties of the search, on rows in which three disjoint groups of features move together. */
@ParameterizedClass(name = "seed {0}")
@ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
class LoadingsSearchTest {
  private static final int FEATURES = 30;
  private static final int ROWS = 2000;
  private static final int GROUPS = 3;
  private static final int GROUP_SIZE = 5;
  private static final double[] STRENGTHS = {6, 4.5, 3};
  private static final int NO_LIMIT = Integer.MAX_VALUE;
  private static final Recipe AUTOMATIC = new Recipe(OptionalDouble.empty(), true, NO_LIMIT, null);

  private final Random random;
  private final Matrix truth;
  private final Matrix rows;

  LoadingsSearchTest(int seed) {
    random = new Random(seed);
    truth = groups();
    rows = rowsAlong(truth);
  }

  @Test
  void itFindsExactlyThePlantedGroupsStrongestFirst() {
    Loadings found = search(rows, GROUPS, AUTOMATIC);

    assertThat(supports(found.matrix())).isEqualTo(supports(truth));
    assertThat(found.matrix().minus(Arrangement.like(truth, found.matrix())).norm())
        .isLessThan(0.1);
    assertThat(found.noise()).containsOnly(false);
    assertThat(found.warnings()).isEmpty();
  }

  @Test
  void everyComponentHasUnitLengthAndItsLargestLoadingIsPositive() {
    Matrix found = search(rows, GROUPS + 2, AUTOMATIC).matrix();

    for (int k = 0; k < GROUPS + 2; k++) {
      var loadings = Arrays.stream(found.column(k)).summaryStatistics();
      assertThat(found.columnNorm(k)).isCloseTo(1, within(1e-12));
      assertThat(loadings.getMax()).isGreaterThan(-loadings.getMin());
    }
  }

  @Test
  void spareComponentsAreSingleFeaturesMarkedAsNoiseAndChangeNoGroup() {
    Loadings found = search(rows, GROUPS + 2, AUTOMATIC);

    assertSame(found.matrix().firstColumns(GROUPS), search(rows, GROUPS, AUTOMATIC).matrix());
    assertThat(found.noise()).containsExactly(false, false, false, true, true);
    assertThat(supports(found.matrix()).subList(GROUPS, GROUPS + 2))
        .doesNotHaveDuplicates()
        .allMatch(support -> support.size() == 1);
  }

  @Test
  void rowsWithoutStructureGiveOnlyNoise() {
    Loadings found = search(Matrix.gaussian(ROWS, FEATURES, random), 2, AUTOMATIC);

    assertThat(found.noise()).containsExactly(true, true);
  }

  @Test
  void thereAreNoMoreComponentsThanTheRowsHaveDimensions() {
    Matrix flat = Matrix.gaussian(ROWS, 2, random).timesTranspose(truth.firstColumns(2));

    assertThat(supports(search(flat, 4, AUTOMATIC).matrix()))
        .containsExactlyInAnyOrderElementsOf(supports(truth.firstColumns(2)));
  }

  @Test
  void aConstantFeatureIsNeverChosen() {
    int constant = supports(truth).get(0).get(0);
    Matrix stuck = Matrix.of(ROWS, FEATURES, (i, j) -> j == constant ? 0 : rows.get(i, j));

    assertThat(search(stuck, GROUPS + 2, AUTOMATIC).matrix().nonZeroRows())
        .isNotEmpty()
        .doesNotContain(constant);
  }

  @Test
  void theUnitOfTheRowsDoesNotMatter() {
    Matrix expected = search(rows, GROUPS, AUTOMATIC).matrix();

    assertSame(search(rows.times(1e-9), GROUPS, AUTOMATIC).matrix(), expected);
    assertSame(search(rows.times(1e9), GROUPS, AUTOMATIC).matrix(), expected);
  }

  @Test
  void theOrderOfTheFeaturesDoesNotMatter() {
    int[] order = shuffledFeatures().stream().mapToInt(j -> j).toArray();

    assertSame(
        search(rows.selectColumns(order), GROUPS, AUTOMATIC).matrix(),
        search(rows, GROUPS, AUTOMATIC).matrix().selectRows(order));
  }

  @Test
  void theBasisInWhichASolverGivesItsSubspaceDoesNotMatter() {
    Data data = data(rows, GROUPS);
    Recipe unrefined = new Recipe(OptionalDouble.empty(), false, NO_LIMIT, null);
    Matrix rotated = truth.times(Lapack.orthonormalize(Matrix.gaussian(GROUPS, GROUPS, random)));

    assertSame(
        new LoadingsSearch(data, unrefined).fromSubspace(rotated).matrix(),
        new LoadingsSearch(data, unrefined).fromSubspace(truth).matrix());
  }

  @Test
  void withoutAPenaltyTheComponentsAreThePrincipalAxes() {
    Matrix axes = Lapack.eigen(covariance(rows)).vectors().firstColumns(GROUPS);
    Recipe dense = new Recipe(OptionalDouble.of(0), true, NO_LIMIT, null);

    assertSame(search(rows, GROUPS, dense).matrix(), Arrangement.positive(axes));
  }

  @Test
  void aLowerVarianceTargetIsStillMetAndTakesFewerLoadings() {
    Matrix most = search(rows, GROUPS, keeping(0.95, NO_LIMIT)).matrix();
    Matrix half = search(rows, GROUPS, keeping(0.5, NO_LIMIT)).matrix();

    assertThat(shareOfDenseVariance(most)).isGreaterThanOrEqualTo(0.95);
    assertThat(shareOfDenseVariance(half)).isGreaterThanOrEqualTo(0.5);
    assertThat(half.nonZeroRows().length).isLessThan(most.nonZeroRows().length);
  }

  @Test
  void theLimitOnFeaturesOverridesTheVarianceTargetWithAWarning() {
    Loadings found = search(rows, GROUPS, keeping(0.95, 2));

    assertThat(supports(found.matrix())).hasSize(GROUPS).allMatch(support -> support.size() == 2);
    assertThat(found.warnings()).singleElement().asString().contains("95% of --keep-variance");
  }

  @Test
  void aSolversOwnComponentsKeepTheirOrderAndThoseOutsideTheSignalAreNoise() {
    int idle =
        IntStream.range(0, FEATURES)
            .filter(j -> truth.rowSquares()[j] == 0)
            .findFirst()
            .orElseThrow();
    Matrix own = Matrix.identity(FEATURES).selectColumns(idle).beside(truth.selectColumns(2, 0, 1));

    Loadings found = new LoadingsSearch(data(rows, GROUPS + 1), AUTOMATIC).fromComponents(own);

    assertSame(found.matrix(), own);
    assertThat(found.noise()).containsExactly(true, false, false, false);
  }

  @Test
  void aSolversGroupsAreKeptUnlessTheyMissMuchOfTheVariance() {
    Data data = data(rows, GROUPS);
    Matrix emptied = Loadings.keepLargest(truth, 1);

    Matrix kept = new LoadingsSearch(data, AUTOMATIC).fromGroups(truth, GROUPS).matrix();
    Matrix replaced = new LoadingsSearch(data, AUTOMATIC).fromGroups(emptied, GROUPS).matrix();

    assertSame(kept, Arrangement.positive(truth));
    assertThat(supports(replaced)).isEqualTo(supports(truth));
  }

  @Test
  void aStreamsComponentsKeepTheirPlacesAndSigns() {
    Loadings first = search(rows, GROUPS, AUTOMATIC);
    Matrix before = first.matrix().selectColumns(2, 0, 1).scaleColumns(new double[] {-1, 1, -1});
    Predecessor previous = new Predecessor(before, first.choices(), true);
    Data later = data(rowsAlong(truth), GROUPS);

    Loadings searched = new LoadingsSearch(later, AUTOMATIC, previous).fromSubspace(truth);
    Loadings followed =
        new LoadingsSearch(later, AUTOMATIC, previous).fromPrevious(GROUPS).orElseThrow();

    for (Loadings next : List.of(searched, followed)) {
      assertThat(supports(next.matrix())).isEqualTo(supports(before));
      assertThat(Arrays.stream(before.transposeTimes(next.matrix()).diagonal()))
          .allMatch(cosine -> cosine > 0.99);
    }
  }

  @Test
  void thePreviousModelIsNotFollowedOnceAGroupHasMovedOrGone() {
    Loadings first = search(rows, GROUPS, AUTOMATIC);
    Predecessor previous = new Predecessor(first.matrix(), first.choices(), true);

    for (Matrix changed : List.of(groups(), truth.scaleColumns(new double[] {1, 1, 0}))) {
      Data later = data(rowsAlong(changed), GROUPS);
      assertThat(new LoadingsSearch(later, AUTOMATIC, previous).fromPrevious(GROUPS)).isEmpty();
    }
  }

  /** Orthonormal columns on random features, with random signs and unequal sizes. */
  private Matrix groups() {
    List<Integer> places = shuffledFeatures();
    return Matrix.of(
            FEATURES,
            GROUPS,
            (j, k) ->
                places.get(j) / GROUP_SIZE == k
                    ? (random.nextBoolean() ? 1 : -1) * random.nextDouble(1, 1.4)
                    : 0)
        .unitColumns();
  }

  private List<Integer> shuffledFeatures() {
    List<Integer> features = new ArrayList<>(IntStream.range(0, FEATURES).boxed().toList());
    Collections.shuffle(features, random);
    return features;
  }

  private Matrix rowsAlong(Matrix groups) {
    Matrix causes = Matrix.gaussian(ROWS, GROUPS, random).scaleColumns(STRENGTHS);
    return causes.timesTranspose(groups).plus(Matrix.gaussian(ROWS, FEATURES, random));
  }

  private static Matrix covariance(Matrix rows) {
    return rows.transposeTimes(rows).times(1.0 / ROWS);
  }

  private static Data data(Matrix rows, int components) {
    Covariance covariance = PackedCovariance.of(covariance(rows));
    double[] coverage = new double[FEATURES];
    Arrays.fill(coverage, 1);
    return Data.of(covariance, PrincipalAxes.of(covariance, components), ROWS, coverage);
  }

  /** Starts from the dense axes, so all sparsity is the search's own. */
  private static Loadings search(Matrix rows, int components, Recipe recipe) {
    Matrix axes = Lapack.eigen(covariance(rows)).vectors().firstColumns(components);
    return new LoadingsSearch(data(rows, components), recipe).fromSubspace(axes);
  }

  private static Recipe keeping(double share, int maxFeatures) {
    return new Recipe(OptionalDouble.empty(), true, maxFeatures, share);
  }

  private double shareOfDenseVariance(Matrix loadings) {
    Matrix basis = Subspaces.basis(loadings);
    double dense = Arrays.stream(Lapack.eigen(covariance(rows)).values()).limit(GROUPS).sum();
    return basis.transposeTimes(covariance(rows).times(basis)).trace() / dense;
  }

  private static List<List<Integer>> supports(Matrix loadings) {
    return IntStream.range(0, loadings.columns())
        .mapToObj(k -> Arrays.stream(loadings.selectColumns(k).nonZeroRows()).boxed().toList())
        .toList();
  }

  private static void assertSame(Matrix actual, Matrix expected) {
    assertThat(supports(actual)).isEqualTo(supports(expected));
    assertThat(actual.data()).containsExactly(expected.data(), within(1e-4));
  }
}
