package dev.spca.batch.internal.manifold;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TangentProblemTest {
  @ParameterizedTest
  @EnumSource(SparseNorm.class)
  void newtonFindsATangentThatNoOtherTangentBeats(SparseNorm norm) {
    for (int seed = 0; seed < 20; seed++) {
      RandomGenerator random = new SplittableRandom(seed);
      Matrix root = Matrix.gaussian(12, 20, random);
      Matrix metric = root.timesTranspose(root).times(1.0 / 20);
      Matrix guess = Matrix.gaussian(12, 3, random);
      Matrix point = guess.times(Lapack.power(guess.transposeTimes(metric.times(guess)), -0.5));
      TangentProblem problem =
          new TangentProblem(
              point, metric.times(point), Matrix.gaussian(12, 3, random), 0.5, norm, 1.5);

      TangentProblem.Answer answer = problem.newton(Matrix.zeros(3, 3), 1e-11);

      assertThat(problem.normal().transposeTimes(answer.move()).symmetricPart().norm())
          .isLessThan(1e-10);
      for (int trial = 0; trial < 50; trial++) {
        Matrix any = Matrix.gaussian(12, 3, random).times(1e-3);
        Matrix tangent =
            any.minus(point.times(problem.normal().transposeTimes(any).symmetricPart()));
        assertThat(value(problem, answer.move().plus(tangent)))
            .isGreaterThan(value(problem, answer.move()));
      }
    }
  }

  @Test
  void uzawaAgreesWithNewton() {
    RandomGenerator random = new SplittableRandom(1);
    Matrix point = Lapack.orthonormalize(Matrix.gaussian(30, 4, random));
    TangentProblem problem =
        new TangentProblem(
            point, point, Matrix.gaussian(30, 4, random), 0.1, SparseNorm.ENTRIES, 1);

    Matrix slow = problem.uzawa(problem.smoothMultiplier(), 1e-12, 1000).target();

    assertThat(slow.minus(problem.newton(Matrix.zeros(4, 4), 1e-12).target()).norm())
        .isLessThan(1e-10);
    assertThat(slow.data()).contains(0);
  }

  private static double value(TangentProblem problem, Matrix move) {
    return problem.gradient().dot(move)
        + move.dot(move) / (2 * problem.step())
        + problem.lambda() * problem.norm().of(problem.point().plus(move));
  }
}
