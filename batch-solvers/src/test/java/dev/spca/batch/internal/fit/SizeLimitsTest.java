package dev.spca.batch.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.internal.data.Header;
import dev.spca.batch.internal.data.Scaling;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Outcome;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.model.Rows;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each limit is judged from the sizes alone, so these tests need no rows of those sizes. */
class SizeLimitsTest {
  private static final FitSettings.Input COVARIANCE = new FitSettings.Input(true, false, 100L);

  @Test
  void featuresTimesComponentsMayBeTenMillion() {
    assertThat(agree(FitSettings.of(BatchAlgorithm.FAPS, 200), 50_000))
        .isInstanceOf(Outcome.Next.class);
    assertThatThrownBy(() -> agree(FitSettings.of(BatchAlgorithm.FAPS, 201), 50_000))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("at most 200");
  }

  @Test
  void aCovarianceMatrixHasALimitOfItsOwn() {
    FitSettings settings = FitSettings.of(BatchAlgorithm.FAPS, 2).with(COVARIANCE);

    assertThat(agree(settings, 14_500)).isInstanceOf(Outcome.Next.class);
    assertThatThrownBy(() -> agree(settings, 14_501))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("14,500");
  }

  @ParameterizedTest
  @CsvSource({"100000, 22803, 100000, 22804", "5200, 50000, 5201, 50000"})
  void aGatheredCovarianceMustFitInAMessage(
      long rows, int features, long moreRows, int moreFeatures) {
    assertThat(gather(rows, features).isEmpty()).isTrue();
    assertThatThrownBy(() -> gather(moreRows, moreFeatures))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("2 GiB");
  }

  private static Outcome<FitResult> agree(FitSettings settings, int features) {
    return Fit.pca(settings, 1)
        .centre()
        .step(Message.of(new Header("wide.csv", Rows.positionalNames(features), 0)));
  }

  private static Message gather(long rows, int features) {
    double[] ones = new double[features];
    Arrays.fill(ones, 1);
    Fit fit = Fit.pca(FitSettings.of(BatchAlgorithm.GRADFPS, 2), 1);
    return fit.solver()
        .centre(Problem.of(fit.settings(), 1, new Scaling(rows, ones, ones, ones, false, 0)))
        .start();
  }
}
