package dev.spca.core.internal.fps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.spca.core.Reference;
import dev.spca.core.SolverReport;
import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Covariance;
import dev.spca.core.internal.model.PackedCovariance;
import dev.spca.testkit.internal.problems.Planted;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GradFpsTest {
  @ParameterizedTest
  @CsvSource({"20, 1, 1", "20, 3, 10", "30, 29, 1", "90, 4, 0.05", "5, 5, 1"})
  void theFantopeProjectionEqualsThatFromEveryEigenpair(int size, int components, double scale) {
    Matrix symmetric = Reference.randomSymmetric(size, size).times(scale);

    Eigenpairs point = Fantope.project(symmetric, components, components);

    assertThat(
            point.compose(weight -> weight).minus(Reference.fantope(symmetric, components)).norm())
        .isLessThan(1e-9);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-4, 0.01, 1, 100})
  void theRNormsProximalPointIsStationaryAndMeetsItsConjugate(double weight) {
    Matrix v = Reference.randomSymmetric(12, 3).softThreshold(0.4);
    RNorm regulariser = new RNorm(weight, 200, 1e-10);
    double r = Math.log(200) / (Math.log(200) - 1);

    Matrix x = regulariser.prox(v, 0.5);

    double norm = Math.pow(x.map(entry -> Math.pow(Math.abs(entry), r)).l1Norm(), 1 / r);
    Matrix gradient =
        x.map(
            entry ->
                Math.copySign(
                    weight * Math.pow(norm, 2 - r) * Math.pow(Math.abs(entry), r - 1), entry));
    assertThat(x.plus(0.5, gradient).minus(v).norm()).isLessThan(1e-4 * v.norm());
    assertThat(regulariser.value(x) + regulariser.conjugate())
        .isCloseTo(gradient.dot(x), withinPercentage(0.01));
  }

  @ParameterizedTest
  @CsvSource({"1, 2, 0.5", "2, 2, 1", "3, 1, 2", "4, 3, 1"})
  void itReachesTheOptimumAndItsBoundIsTrue(long seed, int components, double strength) {
    Matrix covariance = Reference.covariance(new Planted(100, seed).next(150));
    double lambda = strength * Math.sqrt(Math.log(100) / 150);
    double optimum =
        Reference.objective(covariance, Reference.fps(covariance, components, lambda), lambda);

    FpsSolution solution = solver(covariance, components, lambda).solve(0, null);

    Matrix x = solution.factor().timesTranspose(solution.factor());
    assertThat(solution.status()).isEqualTo(SolverReport.Status.CONVERGED);
    assertThat(x.minus(Reference.fantope(x, components)).norm()).isLessThan(1e-8);
    assertThat(Reference.objective(covariance, x, lambda))
        .isCloseTo(solution.objective(), within(1e-9))
        .isCloseTo(optimum, withinPercentage(0.011));
    assertThat(solution.bound()).isGreaterThanOrEqualTo(optimum - 1e-9);
  }

  @ParameterizedTest
  @CsvSource({"32, 4", "32, 16", "64, 8", "64, 32", "128, 8"})
  void aSolveThatStopsShortStillBracketsTheOptimum(int rows, int iterations) {
    for (int seed = 1; seed <= 3; seed++) {
      Matrix covariance = Reference.covariance(new Planted(120, seed).next(rows));
      double lambda = Math.sqrt(Math.log(120) / rows);
      GradFps.Limits limits = new GradFps.Limits(1e-4, iterations, 200, iterations, false);
      FpsSolution optimum = solver(covariance, 2, lambda).solve(0, null);

      FpsSolution early =
          new GradFps(PackedCovariance.of(covariance), 2, lambda, limits).solve(0, null);

      assertThat(early.objective()).isLessThanOrEqualTo(optimum.bound());
      assertThat(early.bound()).isGreaterThanOrEqualTo(optimum.objective());
    }
  }

  @Test
  void aWarmStartOnTheWrongFeaturesStillEndsAtTheOptimum() {
    GradFps solver = solver(Reference.covariance(new Planted(300, 1).next(1000)), 2, 0.08);
    WarmStart wrong =
        solver(Reference.covariance(new Planted(300, 2).next(1000)), 2, 0.08)
            .solve(0, null)
            .warmStart();

    FpsSolution solution = solver.solve(0, wrong);

    assertThat(solution.status()).isEqualTo(SolverReport.Status.CONVERGED);
    assertThat(solution.objective())
        .isCloseTo(solver.solve(0, null).objective(), withinPercentage(0.011));
  }

  @ParameterizedTest
  @CsvSource({
    "100, 150, 0.08, 0",
    "100, 2000, 0.08, 0.01",
    "300, 400, 0.3, 0",
    "40, 30, 0.3, 0.02"
  })
  void checkingAnEarlierSolutionBracketsTheOptimum(
      int features, int rows, double lambda, double smoothing) {
    Planted problem = new Planted(features, 1);
    Matrix before = Reference.covariance(problem.next(rows));
    Matrix after = before.times(0.9).plus(0.1, Reference.covariance(problem.next(rows)));
    WarmStart start = solver(before, 2, lambda).solve(smoothing, null).warmStart();
    FpsSolution optimum = solver(after, 2, lambda).solve(smoothing, null);

    FpsSolution same = solver(before, 2, lambda).check(smoothing, start).orElseThrow();
    FpsSolution moved = solver(after, 2, lambda).check(smoothing, start).orElseThrow();

    assertThat(same.gap()).isLessThan(1e-3);
    assertThat(moved.iterations()).isZero();
    assertThat(moved.objective()).isLessThan(optimum.bound());
    assertThat(moved.bound()).isGreaterThan(optimum.objective());
    assertThat(moved.gap()).isBetween(same.gap(), 0.05);
  }

  @Test
  void followingEigenvectorsReachesTheSameOptimum() {
    Matrix covariance = Reference.covariance(new Planted(100, 1).next(60));
    GradFps.Limits limits = new GradFps.Limits(1e-4, 5000, 200, 5000, false);

    FpsSolution solution =
        new GradFps(PackedCovariance.of(covariance), 2, 0.25, limits).solve(0, null);

    assertThat(solution.status()).isEqualTo(SolverReport.Status.CONVERGED);
    assertThat(solution.objective())
        .isCloseTo(solver(covariance, 2, 0.25).solve(0, null).objective(), withinPercentage(0.011));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.3, 0.6})
  void theCoupledFeaturesAloneGiveTheWholeCertificatesEigenvalues(double lambda) {
    Matrix whole = Reference.covariance(new Planted(150, 1).next(100));
    Covariance covariance = PackedCovariance.of(whole);
    int[] inside = IntStream.range(0, 20).map(j -> 7 * j).toArray();
    Matrix vectors = Lapack.orthonormalize(Matrix.gaussian(20, 3, new SplittableRandom(1)));
    Matrix dual = Reference.randomSymmetric(20, 2).map(entry -> Vectors.clip(entry, lambda));
    Certificate certificate =
        new Certificate(
            new Thresholded(covariance, lambda),
            inside,
            covariance.columns(inside),
            dual,
            vectors,
            lambda,
            1e-3,
            30);

    Eigenpairs found = certificate.leading(2, vectors, 1e-9).pairs();

    Eigenpairs expected = Lapack.eigen(certificate.times(Matrix.identity(150))).first(2);
    assertThat(found.compose(value -> value).minus(expected.compose(value -> value)).norm())
        .isLessThan(1e-9);
  }

  @Test
  void aWarmStartSavesIterations() {
    GradFps solver = solver(Reference.covariance(new Planted(200, 1).next(200)), 2, 0.08);
    FpsSolution cold = solver.solve(0, null);

    assertThat(solver.solve(0, cold.warmStart()).iterations()).isLessThan(cold.iterations());
  }

  @Test
  void theRNormTermIsPaidForAndCertified() {
    GradFps solver = solver(Reference.covariance(new Planted(100, 1).next(200)), 2, 0.15);

    FpsSolution smoothed = solver.solve(1 / Math.sqrt(200), null);

    assertThat(smoothed.status()).isEqualTo(SolverReport.Status.CONVERGED);
    assertThat(smoothed.bound())
        .isGreaterThanOrEqualTo(smoothed.objective())
        .isLessThan(solver.solve(0, null).objective());
  }

  @Test
  void aSolveThatIsCutShortSaysSoAndStillBoundsTheOptimum() {
    Covariance noise =
        PackedCovariance.of(
            Reference.covariance(Matrix.gaussian(300, 100, new SplittableRandom(1))));
    double optimum = new GradFps(noise, 2, 0.02, GradFps.Limits.BATCH).solve(0, null).objective();

    FpsSolution few = new GradFps(noise, 2, 0.02, new GradFps.Limits(1e-4, 3, 100)).solve(0, null);
    FpsSolution narrow =
        new GradFps(noise, 2, 0.02, new GradFps.Limits(1e-4, 5000, 20)).solve(0, null);

    assertThat(few.status()).isEqualTo(SolverReport.Status.ITERATION_LIMIT);
    assertThat(narrow.status()).isEqualTo(SolverReport.Status.WORKING_SET_LIMIT);
    assertThat(Math.min(few.bound(), narrow.bound())).isGreaterThan(optimum);
  }

  private static GradFps solver(Matrix covariance, int components, double lambda) {
    return new GradFps(PackedCovariance.of(covariance), components, lambda, GradFps.Limits.BATCH);
  }

  @Test
  void stepsEndWhereASolveDoesAndTheWorkIsLimited() {
    Matrix rows = Matrix.gaussian(30, 300, new SplittableRandom(1));
    GradFps solver =
        new GradFps(
            PackedCovariance.of(rows.transposeTimes(rows).times(1 / 30.0)),
            2,
            0.02,
            new GradFps.Limits(1e-9, 20_000, 2000, 150));

    FpsOutcome outcome = solver.begin(null);
    int steps = 0;
    for (; outcome instanceof FpsProgress progress; steps++) {
      outcome = solver.step(progress);
    }

    FpsSolution stepped = (FpsSolution) outcome;
    assertThat(steps).isGreaterThan(stepped.rounds());
    assertThat(stepped.status()).isEqualTo(SolverReport.Status.ITERATION_LIMIT);
    assertThat(stepped.iterations()).isLessThan(300);
    assertThat(stepped.subspace().data()).isEqualTo(solver.solve(0, null).subspace().data());
  }
}
