package dev.spca.core.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LoadingsTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void varimaxUndoesAnyRotationOfDisjointComponents(int seed) {
    Matrix truth = Matrix.of(15, 3, (i, j) -> i / 4 == j ? (i % 2 == 0 ? 0.5 : -0.5) : 0);
    Matrix rotation = Lapack.orthonormalize(Matrix.gaussian(3, 3, new SplittableRandom(seed)));

    Matrix found = Arrangement.like(Varimax.rotate(truth.times(rotation)), truth);

    assertThat(found.minus(truth).norm()).isLessThan(1e-7);
  }

  @Test
  void overlappingComponentsAreNotCreditedTwice() {
    Matrix loadings = Matrix.ofRows(new double[] {1, 0.6}, new double[] {0, 0.8});
    Matrix covariance = Matrix.ofRows(new double[] {3, 0}, new double[] {0, 1});

    Matrix projected = loadings.transposeTimes(covariance.times(loadings));

    assertThat(Components.addedToSpan(loadings, projected))
        .containsExactly(new double[] {3, 1}, within(1e-12));
    assertThat(Components.adjusted(projected))
        .containsExactly(new double[] {3, 0.64}, within(1e-12));
  }
}
