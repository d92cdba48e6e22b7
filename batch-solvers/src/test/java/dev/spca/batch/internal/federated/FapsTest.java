package dev.spca.batch.internal.federated;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.Fits;
import dev.spca.batch.internal.federated.faps.Faps;
import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.testkit.internal.problems.Decaying;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FapsTest {
  private static SparseModel fit(Iteration iteration, Matrix rows, int sites, int components) {
    Fit fit = Fit.pca(FitSettings.of(BatchAlgorithm.FAPS, components), sites);
    FitResult result =
        fit.run(new Federated(iteration), Fits.split(rows, sites), (round, sent) -> {});
    return ((FitResult.Pca) result).model();
  }

  private static void assertExact(SparseModel model, Matrix rows) {
    double[] exact = Lapack.eigen(Fits.covariance(rows)).values();
    assertThat(model.solver().status()).isEqualTo(SolverReport.Status.CONVERGED);
    for (int k = 0; k < model.components().size(); k++) {
      assertThat(model.components().get(k).variance() / exact[k]).isCloseTo(1, within(1e-6));
    }
  }

  private static Matrix withSpectrum(int rows, IntToDoubleFunction deviation) {
    return Decaying.rows(rows, 80, 1, 1)
        .scaleColumns(IntStream.range(0, 80).mapToDouble(deviation).toArray());
  }

  static Stream<Arguments> spectra() {
    return Stream.of(
        Arguments.of("flat", withSpectrum(16_000, i -> Math.pow(1.01, -i)), 4),
        Arguments.of("like images", withSpectrum(4000, i -> Math.pow(i + 1, -0.65)), 1.5),
        Arguments.of("swamped", withSpectrum(4000, i -> i == 0 ? 1000 : Math.pow(1.05, -i)), 1.5));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("spectra")
  void itIsExactInFewerRoundsThanSubspaceIteration(String name, Matrix rows, double gain) {
    SparseModel faps = fit(Faps.exact(), rows, 8, 10);

    assertExact(faps, rows);
    assertThat(gain * faps.solver().rounds())
        .as(name)
        .isLessThan((double) fit(new PlainPower(), rows, 8, 10).solver().rounds());
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 40})
  void sitesMayHaveFewerRowsThanFeaturesOrComponents(int sites) {
    Matrix rows = Decaying.rows(120, 60, 1.02, 1);

    assertExact(fit(Faps.exact(), rows, sites, 5), rows);
  }

  @Test
  void sitesOfOneRowDoNotHoldBackAlmostAsManyComponentsAsFeatures() {
    for (int seed = 0; seed < 30; seed++) {
      Matrix rows = Matrix.gaussian(12, 6, new SplittableRandom(seed));

      assertExact(fit(Faps.exact(), rows, 9, 5), rows);
    }
  }

  @Test
  void sitesMayHaveNothingInCommon() {
    RandomGenerator random = new SplittableRandom(1);
    Matrix spreads = Matrix.gaussian(6, 30, random).map(Math::exp);
    Matrix rows =
        Matrix.of(1200, 30, (i, j) -> spreads.get(i / 200, j) * random.nextGaussian())
            .times(Matrix.gaussian(30, 30, random));

    assertExact(fit(Faps.exact(), rows, 6, 4), rows);
  }
}
