package dev.spca.batch.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Row;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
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

  @Test
  void aFeatureWithTooFewValuesIsHeldBack() {
    Shard dense =
        Shard.of(
            "a",
            Matrix.of(30, 3, (i, j) -> j == 0 ? i : i == 7 ? 137.25 : j == 1 ? Double.NaN : 0));
    Shard sparse = Shard.sparse("b");
    IntStream.range(0, 30)
        .forEach(
            i ->
                sparse.add(
                    Row.of(i == 7 ? Map.of("often", 1, "once", 137.25) : Map.of("often", 1))));

    assertThat(SitePolicy.tooRare(dense)).containsExactly("x2", "x3");
    for (Shard shard : List.of(dense, sparse)) {
      Shard sent = shard.without(SitePolicy.tooRare(shard));
      assertThat(sent.size()).isEqualTo(30);
      assertThat(sent.namedRows().flatMapToDouble(row -> Arrays.stream(row.values())))
          .contains(1.0)
          .doesNotContain(137.25);
    }
  }

  @Test
  void aSiteMayInsistOnASecureSum() {
    Fit open = Fit.pca(FitSettings.of(BatchAlgorithm.FAPS, 1), 2);

    assertThatThrownBy(
            () -> new SitePolicy(1, true, true).admit(open, 0, Shard.of("a", Matrix.identity(9))))
        .hasMessageContaining("only a fit with --secure-sum");
  }
}
