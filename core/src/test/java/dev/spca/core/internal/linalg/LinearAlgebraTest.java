package dev.spca.core.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.spca.core.Reference;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LinearAlgebraTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 7, 256, 257, 600})
  void theGramUpdateEqualsThePlainProduct(int size) {
    Matrix block = Matrix.gaussian(size, 9, new SplittableRandom(size));
    Matrix before = Reference.randomSymmetric(size, 1);
    PackedSymmetric packed = PackedSymmetric.of(before);

    packed.updateGram(0.5, 3, block.data(), 9);

    Matrix expected =
        Matrix.of(
            size,
            size,
            (i, j) ->
                0.5 * before.get(i, j) + 3 * Vectors.dot(block.row(i), 0, block.row(j), 0, 9));
    assertThat(packed.toMatrix().minus(expected).norm()).isLessThan(1e-12 * expected.norm());
    assertThat(packed.times(block).minus(expected.times(block)).norm())
        .isLessThan(1e-10 * expected.norm());
    assertThat(packed.norm()).isCloseTo(expected.norm(), withinPercentage(1e-9));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5})
  void decompositionsRebuildTheirMatrix(int seed) {
    RandomGenerator random = new SplittableRandom(seed);
    Matrix any = Matrix.gaussian(random.nextInt(1, 40), random.nextInt(1, 40), random);
    Lapack.Svd svd = Lapack.svd(any);
    Matrix gram = any.transposeTimes(any);

    assertThat(svd.left().scaleColumns(svd.values()).timesTranspose(svd.right()).minus(any).norm())
        .isLessThan(1e-11);
    assertThat(Lapack.eigen(gram).compose(value -> value).minus(gram).norm()).isLessThan(1e-10);
    assertThat(gram.times(Lapack.power(gram, -1)).times(gram).minus(gram).norm()).isLessThan(1e-7);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5})
  void lanczosFindsWhatLapackFinds(int seed) {
    Matrix symmetric = Reference.randomSymmetric(60 * seed, seed);
    double[] exact = Lapack.eigen(symmetric).first(seed).values();

    Lanczos.Result found =
        Lanczos.leading(SymmetricOperator.of(symmetric), seed, Matrix.zeros(60 * seed, 0), 1e-9);

    assertThat(found.pairs().values()).containsExactly(exact, within(1e-9));
    assertThat(found.upperSum()).isGreaterThanOrEqualTo(Vectors.sum(exact) - 1e-12);
  }

  @Test
  void lanczosIsNotMisledByAnInvariantStartOrByEqualEigenvalues() {
    Matrix diagonal = Matrix.of(100, 100, (i, j) -> i != j ? 0 : i >= 98 ? 7 : i < 2 ? 6 : 1.0 / i);
    Matrix secondBest = Matrix.identity(100).firstColumns(2);

    for (Matrix start : List.of(secondBest, Matrix.zeros(100, 0))) {
      Lanczos.Result found = Lanczos.leading(SymmetricOperator.of(diagonal), 2, start, 1e-9);
      assertThat(found.pairs().values()).containsExactly(new double[] {7, 7}, within(1e-8));
    }
  }

  @Test
  void lanczosKeepsItsBasisOrthonormalOnALowRankMatrixWithAFlatSpectrum() {
    Matrix factor = Matrix.gaussian(1000, 100, new SplittableRandom(1));
    SymmetricOperator gram = SymmetricOperator.of(factor.timesTranspose(factor));

    Eigenpairs found = Lanczos.leading(gram, 6, Matrix.zeros(1000, 0), 1e-9).pairs();

    assertThat(found.values())
        .containsExactly(Lapack.leading(factor.transposeTimes(factor), 6).values(), within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 7, 60, 150, 300})
  void theTopValuesAreThoseThatSortingFinds(int count) {
    double[] values = new SplittableRandom(count).ints(200, -10, 30).asDoubleStream().toArray();

    int[] sorted =
        IntStream.range(0, values.length)
            .filter(j -> values[j] > 0)
            .boxed()
            .sorted(
                Comparator.<Integer>comparingDouble(j -> values[j])
                    .thenComparingInt(j -> j)
                    .reversed())
            .limit(count)
            .mapToInt(j -> j)
            .sorted()
            .toArray();

    assertThat(Vectors.top(values, count)).isEqualTo(sorted);
  }
}
