package dev.spca.batch.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.Fits;
import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.CcaModel;
import dev.spca.core.Component;
import dev.spca.core.InvalidInputException;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Whatever a table within the limits holds, a fit gives a finite model or a message for the user.
 * {@code -Dspca.seeds=N} tries more tables.
 */
class ExtremeInputTest {
  private static final double[] SIZES = {
    1e150, 1e100, 1e20, 1, 1e-20, 1e-100, 1e-149, 1e-160, Double.MIN_VALUE, 0
  };
  private static final int FEATURES = 6;

  static Stream<String> solvers() {
    return Stream.concat(Stream.of(BatchAlgorithm.values()).map(Enum::name), Stream.of("CCA"));
  }

  @Test
  void featuresThatAreTooSmallBesideTheLargestAreNamed() {
    FitResult.Pca result =
        Fits.fit(FitSettings.of(BatchAlgorithm.GRADFPS, 2), signs(1e150, 1e-20), 2);

    assertThat(result.model().warnings())
        .anyMatch(each -> each.startsWith("5 of the features, such as x2,"));
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void featuresOfExtremeSizesGiveAModel(String solver) {
    for (double rest : new double[] {1e-20, 1e150}) {
      assertFinite(fit(solver, signs(1e150, rest), new SplittableRandom(1), true));
    }
    assertThatThrownBy(() -> fit(solver, signs(1e-160, 1e-160), new SplittableRandom(1), true))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("1e-150");
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void generatedTablesGiveAModelOrAMessage(String solver) {
    int models = 0;
    // The seeds after the first hundred once overflowed a penalty or an alarm limit.
    for (int seed :
        IntStream.concat(
                IntStream.range(0, Integer.getInteger("spca.seeds", 100)),
                IntStream.of(447, 497, 814, 1050, 1364, 1800, 1813))
            .toArray()) {
      RandomGenerator random = new SplittableRandom(seed);
      try {
        assertFinite(fit(solver, table(random), random, false));
        models++;
      } catch (InvalidInputException e) {
        assertThat(e).as("seed %d", seed).hasMessageNotContaining("NaN");
      } catch (RuntimeException | AssertionError e) {
        throw new AssertionError("seed " + seed, e);
      }
    }

    assertThat(models).isGreaterThan(50);
  }

  private static Matrix signs(double first, double rest) {
    RandomGenerator random = new SplittableRandom(1);
    return Matrix.of(
        60, FEATURES, (i, j) -> (random.nextBoolean() ? 1 : -1) * (j == 0 ? first : rest));
  }

  /**
   * Columns of any size that are noise, signs, one spike, half missing, far from zero or copies.
   */
  private static Matrix table(RandomGenerator random) {
    Matrix table = Matrix.zeros(random.nextBoolean() ? 4 : 40, FEATURES);
    for (int j = 0; j < FEATURES; j++) {
      double size = SIZES[random.nextInt(SIZES.length)];
      int kind = random.nextInt(6);
      for (int i = 0; i < table.rows(); i++) {
        double value = size * random.nextDouble(-1, 1);
        table.set(
            i,
            j,
            switch (kind) {
              case 0 -> value;
              case 1 -> Math.copySign(size, value);
              case 2 -> i == j ? size : 0;
              case 3 -> random.nextBoolean() ? value : Double.NaN;
              case 4 -> size / 2 + 1e-13 * value;
              default -> table.get(i, 0);
            });
      }
    }
    return table;
  }

  private static FitResult fit(
      String solver, Matrix rows, RandomGenerator random, boolean defaults) {
    int components = defaults ? 2 : random.nextInt(1, 4);
    FitSettings.Sparsity sparsity =
        defaults || solver.equals("FAPS") || random.nextBoolean()
            ? FitSettings.Sparsity.DEFAULT
            : FitSettings.Sparsity.of(null, SIZES[random.nextInt(SIZES.length)]);
    FitSettings.Solving solving = new FitSettings.Solving(null, 40, 0);
    FitSettings.Input input =
        defaults
            ? FitSettings.Input.DEFAULT
            : new FitSettings.Input(random.nextBoolean(), random.nextBoolean(), null);
    if (solver.equals("CCA")) {
      List<String> side = List.of("a", "b", "c");
      return Fit.cca(components, sparsity, input.center(), solving, 1)
          .run(List.of(Shard.paired("xy", side, side).addAll(rows)));
    }
    return Fits.fit(
        FitSettings.of(BatchAlgorithm.valueOf(solver), components)
            .with(sparsity)
            .with(input)
            .with(solving),
        rows,
        2);
  }

  private static void assertFinite(FitResult result) {
    List<Double> numbers = new ArrayList<>();
    if (result instanceof FitResult.Pca pca) {
      SparseModel model = pca.model();
      assertThat(model.components()).isNotEmpty();
      for (Component each : model.components()) {
        numbers.addAll(each.loadings().values());
        numbers.addAll(List.of(each.variance(), each.explainedRatio()));
      }
      numbers.addAll(
          List.of(
              model.lambda(),
              model.solver().objective(),
              model.keptVariance().orElseThrow(),
              model.detector().limit().orElseThrow()));
      Arrays.stream(model.detector().variances()).forEach(numbers::add);
    } else {
      CcaModel model = ((FitResult.Cca) result).model();
      Arrays.stream(model.correlations()).forEach(numbers::add);
      numbers.add(model.solver().objective());
      Stream.of(model.x(), model.y())
          .flatMap(side -> side.components().stream())
          .forEach(each -> numbers.addAll(each.loadings().values()));
    }
    assertThat(numbers).allMatch(Double::isFinite);
  }
}
