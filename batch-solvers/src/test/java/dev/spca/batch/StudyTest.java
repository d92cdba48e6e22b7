package dev.spca.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.spca.core.Component;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Components;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * How far a fit can be trusted: its penalty, its stability, its number of components, and shifts
 * between its sites.
 */
class StudyTest {
  /** Three groups of four features, and twelve features of noise. */
  private static double[][] grouped(int rows, long seed) {
    RandomGenerator random = new SplittableRandom(seed);
    return Stream.generate(
            () -> {
              double[] causes = {
                3 * random.nextGaussian(), 2.5 * random.nextGaussian(), 2 * random.nextGaussian()
              };
              return IntStream.range(0, 24)
                  .mapToDouble(j -> (j < 12 ? causes[j / 4] : 0) + random.nextGaussian())
                  .toArray();
            })
        .limit(rows)
        .toArray(double[][]::new);
  }

  /** Few rows of many features, some of which vary far more than most. */
  private static double[][] genes() {
    RandomGenerator random = new SplittableRandom(1);
    Matrix loadings = Matrix.gaussian(4, 500, random).map(x -> x * x * x / 3);
    return Matrix.gaussian(50, 4, random)
        .times(loadings)
        .plus(0.4, Matrix.gaussian(50, 500, random))
        .toRows();
  }

  private static BatchSparsePca.Builder three() {
    return BatchSparsePca.builder().components(3);
  }

  @Test
  void aLowerPenaltyKeepsMoreAndRefiningLosesNothing() {
    double[][] rows = genes();
    SparseModel automatic = three().keepVariance(1).build().fit(rows);
    List<Double> kept = new ArrayList<>();
    for (double factor : new double[] {4, 2, 1}) {
      BatchSparsePca.Builder builder = three().lambda(factor * automatic.lambda());
      kept.add(builder.build().fit(rows).explainedRatio());
      assertThat(kept)
          .last()
          .matches(
              refined ->
                  refined >= 0.98 * builder.refine(false).build().fit(rows).explainedRatio());
    }

    assertThat(kept).isSorted();
    assertThat(kept.get(2))
        .as("the automatic penalty, given")
        .isCloseTo(automatic.explainedRatio(), within(0.01));
  }

  @Test
  void aLongListOfFeaturesComesWithWhatShorterOnesWouldKeep() {
    RandomGenerator random = new SplittableRandom(1);
    double[][] rows =
        Matrix.gaussian(60, 1, random)
            .times(Matrix.of(1, 300, (i, j) -> 1 + j / 600.0))
            .plus(Matrix.gaussian(60, 300, random))
            .toRows();
    BatchSparsePca.Builder one = BatchSparsePca.builder().components(1);
    List<String> warnings = one.build().fit(rows).warnings();
    double fifty = one.maxFeatures(50).build().fit(rows).keptVariance().orElseThrow();

    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("--max-features 20, 50 or 200", "%, " + Math.round(100 * fifty) + "%, ");
  }

  @ParameterizedTest
  @EnumSource(names = {"GRADFPS", "DSSAL1", "THANOS"})
  void groupsAreStableAndNoiseIsNotAndResamplingChangesNoLoading(BatchAlgorithm algorithm) {
    Dataset[] sites = {Dataset.of(grouped(300, 1)), Dataset.of(grouped(300, 2))};
    BatchSparsePca.Builder builder = BatchSparsePca.builder().algorithm(algorithm).components(4);
    SparseModel plain = builder.build().fit(sites);
    List<Component> judged = builder.resamples(5).build().fit(sites).components();

    assertThat(judged)
        .map(Component::loadings)
        .isEqualTo(plain.components().stream().map(Component::loadings).toList());
    assertThat(judged.subList(0, 3))
        .map(each -> each.stability().orElseThrow())
        .allSatisfy(
            found -> {
              assertThat(found.similarity()).isGreaterThan(0.95);
              assertThat(found.shares().values()).containsOnly(1.0);
            });
    assertThat(judged.get(3).stability().orElseThrow().similarity()).isLessThan(0.5);
  }

  @Test
  void stabilityFollowsFromTheSeedAndIsSavedWithTheModel(@TempDir Path folder) throws IOException {
    LongFunction<SparseModel> fit =
        seed -> three().resamples(3).seed(seed).build().fit(grouped(80, 1));
    SparseModel model = fit.apply(1);
    model.save(folder.resolve("model"));

    assertThat(SparseModel.load(folder.resolve("model")).components())
        .isEqualTo(fit.apply(1).components())
        .isNotEqualTo(fit.apply(2).components());
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void anAutomaticNumberOfComponentsStopsAtTheNoiseAndSaysSo(long seed) {
    BatchSparsePca pca = BatchSparsePca.builder().automaticComponents().standardize(true).build();
    SparseModel model = pca.fit(grouped(200, seed));

    assertThat(model.components()).hasSize(3).noneMatch(Component::noise);
    assertThat(model.warnings()).singleElement().asString().contains("kept 3", "by chance");
    assertThat(pca.fit(Matrix.gaussian(60, 200, new SplittableRandom(seed)).toRows()).warnings())
        .anyMatch(warning -> warning.contains("found none"));
  }

  @ParameterizedTest
  @EnumSource(names = {"GRADFPS", "DSSAL1"})
  void aShiftBetweenSitesIsReportedOrRemoved(BatchAlgorithm algorithm) {
    Dataset north = Dataset.of(grouped(300, 1));
    Dataset south = Dataset.of(grouped(500, 2));
    Dataset shifted =
        Dataset.of(
            Matrix.ofRows(grouped(500, 2))
                .plus(Matrix.of(500, 24, (i, j) -> j % 5 == 0 ? 8 : 0))
                .toRows());
    BatchSparsePca plain = three().algorithm(algorithm).build();
    BatchSparsePca bySite = three().algorithm(algorithm).centerBySite(true).build();

    assertThat(plain.fit(north, south).warnings()).isEmpty();
    assertThat(plain.fit(north, shifted).warnings())
        .singleElement()
        .asString()
        .contains("component 1", "--center-by-site");
    SparseModel centred = bySite.fit(north, shifted);
    assertThat(centred.warnings()).isEmpty();
    assertThat(Components.distance(centred, bySite.fit(north, south))).isLessThan(1e-6);
  }
}
