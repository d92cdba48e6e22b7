package dev.spca.batch.internal.federated;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.Fits;
import dev.spca.batch.internal.federated.dssal1.Dssal1;
import dev.spca.batch.internal.federated.faps.Faps;
import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.batch.internal.solver.Solver;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.testkit.internal.problems.Decaying;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

/** The papers' experiment: solve Φ·[Z₁ Z₂ …] = [Y₁ Y₂ …] for one site's replies Yₖ. */
class ReconstructionTest {
  private static final int SITES = 4;
  private static final Matrix ROWS = Decaying.rows(800, 40, 1.03, 1);

  /** The fields that the broadcasts and the replies of all three methods have in common. */
  private record Asked(Matrix consensus) {}

  private record Answered(Matrix product) {}

  @Test
  void subspaceIterationGivesASitesGramMatrixAway() {
    Tapped tap = new Tapped(new PlainPower(), SITES);

    assertThat(error(tap, new Federated(tap), 0)).isLessThan(1e-6);
  }

  @Test
  void fapsDoesNot() {
    Tapped tap = new Tapped(Faps.exact(), SITES);

    assertThat(error(tap, new Federated(tap), 0)).isGreaterThan(0.9);
  }

  @Test
  void norDoesDssal1() {
    Tapped tap = new Tapped(new Dssal1(), SITES);

    assertThat(error(tap, new Federated(Faps.rough(), tap), 0.1)).isGreaterThan(0.9);
  }

  /** The relative error of the multiple of Φ that is closest to the first site's Gram matrix. */
  private static double error(Tapped tap, Solver solver, double lambda) {
    FitSettings settings =
        FitSettings.of(BatchAlgorithm.DSSAL1, 8)
            .with(new FitSettings.Input(false, false, null))
            .with(FitSettings.Sparsity.of(null, lambda * Fits.covariance(ROWS).get(0, 0)));
    Fit.pca(settings, SITES).run(solver, Fits.split(ROWS, SITES), (round, sent) -> {});
    Matrix asked = Matrix.zeros(40, 0);
    Matrix answered = Matrix.zeros(40, 0);
    for (Tapped.Exchange exchange : tap.sites().get(0)) {
      asked = asked.beside(exchange.broadcast().as(Asked.class).consensus());
      answered = answered.beside(exchange.reply().toCentre().as(Answered.class).product());
    }
    Lapack.Svd svd = Lapack.svd(asked);
    double[] inverse = Arrays.stream(svd.values()).map(v -> v > 1e-12 ? 1 / v : 0).toArray();
    Matrix guess = answered.times(svd.right()).scaleColumns(inverse).timesTranspose(svd.left());
    Matrix own = Fits.slice(ROWS, 0, 200);
    Matrix gram = own.transposeTimes(own);
    return gram.plus(-gram.dot(guess) / guess.dot(guess), guess).norm() / gram.norm();
  }
}
