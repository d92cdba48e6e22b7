package dev.spca.batch.internal.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.fail;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LocalCovarianceTest {
  @Test
  void aSiteRefusesToSendMoreRowsThanItCanMultiply() {
    assertThatThrownBy(() -> sendFactor(4200)).hasMessage("the rows were asked for");
    assertThatThrownBy(() -> sendFactor(4201))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("at most 4,200");
  }

  private static void sendFactor(int rows) {
    double[] ones = new double[50_000];
    Arrays.fill(ones, 1);
    Fit fit = Fit.pca(FitSettings.of(BatchAlgorithm.GRADFPS, 2), 1);
    Problem problem = Problem.of(fit.settings(), 1, new Scaling(rows, ones, ones, ones, false, 0));
    LocalCovariance data =
        new LocalCovariance(
            ones.length,
            rows,
            () -> fail("formed the Gram matrix"),
            (from, to) -> fail("the rows were asked for"));
    fit.solver().site(problem, 0, data).step(fit.solver().centre(problem).start(), List.of());
  }

  /**
   * A Gram matrix of 16,384 features takes 2 GiB. Row i is the i-th unit vector, made on demand.
   */
  @Test
  void aSiteWhoseGramMatrixWouldOverflowMultipliesThroughBlocksOfRows() {
    int features = 16_384;
    int rows = features / 2;
    LocalCovariance.RowBlocks units =
        (from, to) -> {
          assertThat((long) (to - from) * features).isLessThan(10_000_000);
          Matrix block = Matrix.zeros(features, to - from);
          IntStream.range(from, to).forEach(i -> block.set(i, i - from, 1));
          return block;
        };
    Matrix vector = Matrix.of(features, 1, (j, k) -> j + 1);

    try (LocalCovariance covariance =
        new LocalCovariance(features, rows, () -> fail("formed the Gram matrix"), units)) {
      assertThat(covariance.times(vector).data())
          .isEqualTo(Matrix.of(features, 1, (j, k) -> j < rows ? j + 1 : 0).data());
      assertThat(Vectors.sum(covariance.diagonal())).isEqualTo(rows);
    }
  }
}
