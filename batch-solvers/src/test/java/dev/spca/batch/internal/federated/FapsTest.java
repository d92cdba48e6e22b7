package dev.spca.batch.internal.federated;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.Fits;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Arrangement;
import dev.spca.core.internal.problems.Decaying;
import org.junit.jupiter.api.Test;

class FapsTest {
  @Test
  void findsThePrincipalAxes() {
    Matrix rows = Decaying.rows(2000, 40, 1.05, 1);

    SparseModel model = Fits.fit(FitSettings.of(BatchAlgorithm.FAPS, 4), rows, 5).model();

    Eigenpairs exact = Lapack.leading(Fits.covariance(rows), 4);
    assertThat(model.solver().status()).isEqualTo(SolverReport.Status.CONVERGED);
    assertThat(Fits.loadings(model).minus(Arrangement.positive(exact.vectors())).norm())
        .isLessThan(1e-3);
    for (int k = 0; k < 4; k++) {
      assertThat(model.components().get(k).variance() / exact.values()[k])
          .isCloseTo(1, within(1e-7));
    }
  }
}
