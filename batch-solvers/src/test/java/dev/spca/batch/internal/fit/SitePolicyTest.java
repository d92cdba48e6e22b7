package dev.spca.batch.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.internal.linalg.Matrix;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SitePolicyTest {
  private static final SitePolicy POLICY = new SitePolicy(20, false);

  private record Basis(Matrix basis) {}

  private static Shard shard(int rows, int features) {
    Random random = new Random(1);
    return Shard.of("site north", Matrix.zeros(rows, features).map(zero -> random.nextGaussian()));
  }

  private static Fit fit(BatchAlgorithm algorithm, int components) {
    return Fit.pca(FitSettings.of(algorithm, components), 1);
  }

  @Test
  void aSiteWithTooFewRowsDoesNotSayHowMany() {
    assertThatThrownBy(() -> POLICY.admit(fit(BatchAlgorithm.FAPS, 2), 0, shard(17, 10)))
        .hasMessageContaining("--min-rows")
        .hasMessageNotContaining("17");
  }

  @Test
  void soManyComponentsThatTheyRevealTheCovarianceNeedConsent() {
    Fit wide = fit(BatchAlgorithm.FAPS, 7);
    assertThatThrownBy(() -> POLICY.admit(wide, 0, shard(50, 10)))
        .hasMessageContainingAll("--components", "--allow-covariance");
    assertThat(new SitePolicy(20, true).admit(wide, 0, shard(50, 10))).isNotNull();
  }

  @Test
  void aBasisWiderThanAgreedOrNotFiniteIsNotAnswered() {
    Site site = POLICY.admit(fit(BatchAlgorithm.FAPS, 2), 0, shard(50, 10));
    assertThatThrownBy(() -> site.step(solve(Matrix.zeros(10, 10)), List.of()))
        .hasMessageContaining("larger than the features by the components");
    assertThatThrownBy(
            () -> site.step(solve(Matrix.zeros(10, 2).map(zero -> Double.NaN)), List.of()))
        .hasMessageContaining("not finite");
  }

  private static Message solve(Matrix basis) {
    return Message.of(new Stage.Broadcast(Stage.SOLVE, Message.of(new Basis(basis))));
  }
}
