package dev.spca.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.Component;
import dev.spca.core.InvalidInputException;
import dev.spca.core.OnlineAlgorithm;
import dev.spca.core.OnlineSparsePca;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.testkit.internal.problems.Planted;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the defaults promise on data that is not sparse by construction, for every solver. */
class ReadableComponentsTest {
  private static final String ONLINE = "ONLINE_P,ONLINE_T";

  static Stream<String> solvers() {
    return Stream.of("ONLINE_P", "ONLINE_T", "GRADFPS", "AMANPG", "DSSAL1", "THANOS");
  }

  private static SparseModel fit(String solver, Matrix rows, int components) {
    if (ONLINE.contains(solver)) {
      OnlineSparsePca learner =
          OnlineSparsePca.builder()
              .algorithm(OnlineAlgorithm.valueOf(solver))
              .components(components)
              .build();
      Stream.of(rows.toRows()).forEach(learner::update);
      return learner.model();
    }
    return BatchSparsePca.builder()
        .algorithm(BatchAlgorithm.valueOf(solver))
        .components(components)
        .build()
        .fit(Dataset.of(rows.toRows()));
  }

  /** Groups of features with a cause each, which also reaches all the others a little. */
  private static Matrix groups(
      int rows, int groups, int size, double leak, double noise, long seed) {
    RandomGenerator random = new SplittableRandom(seed);
    Matrix weights =
        Matrix.of(
            groups, groups * size, (k, j) -> j / size == k ? 1 : leak * random.nextDouble(-1, 1));
    return Matrix.gaussian(rows, groups, random)
        .times(weights)
        .plus(noise, Matrix.gaussian(rows, groups * size, random));
  }

  /** Smooth curves, as spectra and images are: every feature is related to every other. */
  private static Matrix curves(int rows, int features, long seed) {
    RandomGenerator random = new SplittableRandom(seed);
    Matrix waves =
        Matrix.of(
            20,
            features,
            (k, j) -> Math.sin(Math.PI * (k + 1) * (j + 0.7) / (features + 3)) / (k + 1));
    return Matrix.gaussian(rows, 20, random)
        .times(waves)
        .plus(0.1, Matrix.gaussian(rows, features, random));
  }

  private static Set<Set<String>> supports(List<Component> components) {
    return components.stream().map(each -> each.loadings().keySet()).collect(Collectors.toSet());
  }

  private static int nonZeros(SparseModel model) {
    return model.components().stream().mapToInt(each -> each.loadings().size()).sum();
  }

  private static double kept(Matrix rows, SparseModel model) {
    Matrix covariance = Fits.covariance(rows);
    Matrix basis = Subspaces.basis(Fits.loadings(model));
    return basis.dot(covariance.times(basis))
        / Vectors.sum(Lapack.leading(covariance, basis.columns()).values());
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void weakLoadingsAreDroppedHoweverSignificantTheyAre(String solver) {
    Matrix rows = groups(6000, 4, 5, 0.2, 0.7, 1);

    SparseModel model = fit(solver, rows, 4);

    assertThat(model.components()).allMatch(each -> each.loadings().size() == 5);
    assertThat(model.activeFeatures()).isEqualTo(20);
    assertThat(model.keptVariance().orElseThrow())
        .isCloseTo(kept(rows, model), within(1e-3))
        .isGreaterThan(0.9);
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void spareComponentsAreNoiseAndLeaveTheGroupsWhole(String solver) {
    Matrix rows = groups(3000, 3, 4, 0, 0.2, 2);

    SparseModel enough = fit(solver, rows, 3);
    SparseModel more = fit(solver, rows, 6);

    assertThat(enough.warnings()).isEmpty();
    assertThat(supports(more.components().subList(0, 3))).isEqualTo(supports(enough.components()));
    assertThat(more.components().subList(3, 6))
        .allMatch(each -> each.noise() && each.loadings().size() == 1);
    assertThat(more.explainedRatio()).isGreaterThan(enough.explainedRatio());
    assertThat(more.warnings())
        .singleElement()
        .asString()
        .startsWith("components 4, 5, 6 are only noise")
        .contains("--components 3");
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void copiesOfAColumnShareAComponent(String solver) {
    Matrix rows = groups(500, 2, 1, 0, 0.2, 3).selectColumns(0, 0, 0, 1, 1, 1, 1, 1);

    SparseModel model = fit(solver, rows, 3);

    assertThat(supports(model.components()))
        .containsExactlyInAnyOrder(Set.of("x1", "x2", "x3"), Set.of("x4", "x5", "x6", "x7", "x8"));
    assertThat(model.explainedRatio()).isCloseTo(1, within(1e-6));
    assertThat(model.warnings()).singleElement().asString().contains("copies");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void moreComponentsNeverExplainLess(int seed) {
    Matrix rows = curves(800, 40, seed);

    assertThat(
            IntStream.rangeClosed(1, 12)
                .mapToObj(d -> fit("GRADFPS", rows, d).explainedRatio())
                .toList())
        .isSorted();
  }

  @ParameterizedTest
  @ValueSource(strings = {"ONLINE_P", "GRADFPS"})
  void theAutomaticPenaltyIsSolvedWhereAllFeaturesAreRelated(String solver) {
    Matrix rows = curves(1000, 300, 1);

    SparseModel model = fit(solver, rows, 3);

    assertThat(model.solver().gap().orElseThrow()).isLessThan(1e-3);
    assertThat(model.keptVariance().orElseThrow()).isBetween(0.9, 0.96);
    assertThat(nonZeros(model)).isLessThan(400);
    assertThat(model.spectrum().orElseThrow().eigenvalues().stream().mapToDouble(x -> x).toArray())
        .containsExactly(Lapack.leading(Fits.covariance(rows), 6).values(), within(0.01));
  }

  @ParameterizedTest
  @EnumSource(names = {"GRADFPS", "AMANPG", "DSSAL1"})
  void keepVarianceTradesLoadingsForVariance(BatchAlgorithm algorithm) {
    Matrix rows = curves(4000, 60, 1);
    List<Integer> counts = new ArrayList<>();
    for (double share : new double[] {0.7, 0.9, 0.98}) {
      SparseModel model =
          BatchSparsePca.builder()
              .algorithm(algorithm)
              .components(3)
              .keepVariance(share)
              .build()
              .fit(Dataset.of(rows.toRows()));
      assertThat(kept(rows, model)).isBetween(share - 0.005, share + 0.06);
      counts.add(nonZeros(model));
    }

    assertThat(counts).isSorted().doesNotHaveDuplicates();
  }

  @Test
  void theAutomaticTargetYieldsToAPenaltyButAChosenOneDoesNot() {
    Dataset rows = Dataset.of(groups(6000, 4, 5, 0.2, 0.7, 1).toRows());
    BatchSparsePca.Builder penalised = BatchSparsePca.builder().components(4).lambda(0.02);

    assertThat(nonZeros(penalised.build().fit(rows))).isGreaterThan(40);
    assertThat(nonZeros(penalised.keepVariance(0.9).build().fit(rows))).isLessThanOrEqualTo(20);
  }

  @Test
  void aTargetThatIsOutOfRangeOrOutOfReachIsSaid() {
    assertThatThrownBy(() -> OnlineSparsePca.builder().keepVariance(90).build())
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("keep-variance");
    assertThatThrownBy(
            () -> BatchSparsePca.builder().algorithm(BatchAlgorithm.FAPS).keepVariance(0.9).build())
        .hasMessageContaining("dssal1");
    assertThat(
            BatchSparsePca.builder()
                .keepVariance(0.99)
                .build()
                .fit(Dataset.of(new Planted(300, 1).next(150).toRows()))
                .warnings())
        .anyMatch(each -> each.contains("not the 99% of --keep-variance"));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aLoadingAtTheCutDoesNotFlicker(int seed) {
    RandomGenerator random = new SplittableRandom(seed);
    Matrix weights = Matrix.ofRows(new double[] {1, 1, 1, 1, 1, 1, 0.51, 0.51, 0, 0, 0, 0});
    OnlineSparsePca learner =
        OnlineSparsePca.builder().components(1).halfLife(2000).solveEvery(200).build();
    List<Integer> sizes = new ArrayList<>();
    for (int round = 0; round < 150; round++) {
      Stream.of(
              Matrix.gaussian(200, 1, random)
                  .times(weights)
                  .plus(0.5, Matrix.gaussian(200, 12, random))
                  .toRows())
          .forEach(learner::update);
      sizes.add(nonZeros(learner.model()));
    }

    assertThat(sizes.subList(5, 150)).isSorted().endsWith(8);
  }

  @Test
  void aHardPenaltyShowsItsProgressAndEndsWithAHint() {
    FitSettings settings =
        FitSettings.of(BatchAlgorithm.GRADFPS, 3)
            .with(FitSettings.Sparsity.of(null, 0.01))
            .with(new FitSettings.Solving(1e-12, 70, 0));
    Fit fit = Fit.pca(settings, 1);
    List<Round> rounds = new ArrayList<>();

    SparseModel model =
        ((FitResult.Pca)
                fit.run(
                    fit.solver(),
                    Fits.split(curves(300, 300, 1), 1),
                    (round, sent) -> rounds.add(round)))
            .model();

    assertThat(rounds)
        .hasSizeGreaterThan(2)
        .allMatch(round -> round.workingSet().isPresent() && round.residual().isPresent());
    assertThat(model.solver().status()).isEqualTo(SolverReport.Status.ITERATION_LIMIT);
    assertThat(model.warnings()).anyMatch(each -> each.contains("The automatic one"));
  }
}
