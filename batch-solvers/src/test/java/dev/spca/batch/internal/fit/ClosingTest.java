package dev.spca.batch.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.pooled.Pooled;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Outcome;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.batch.internal.solver.Solver;
import dev.spca.core.internal.linalg.Matrix;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.bytedeco.javacpp.Pointer;
import org.junit.jupiter.api.Test;

/**
 * No counter sees ND4J's buffers, so these tests watch the process's resident memory. The rows take
 * 40 MB, and allocators hand a block of that size straight back to the system.
 */
class ClosingTest {
  private static final Shard SHARD =
      Shard.of("wide.csv", Matrix.gaussian(250, 20_000, new SplittableRandom(1)));
  private static final long MOST_OF_THE_ROWS = 30_000_000;
  private static final Fit FIT = Fit.pca(FitSettings.of(BatchAlgorithm.FAPS, 1), 1);

  @Test
  void aSiteFreesItsRowsWhenItIsClosed() {
    Site site = FIT.site(0, SHARD);
    runIntoTheSolve(FIT.centre(), site);

    assertThat(freedBy(site::close)).isGreaterThan(MOST_OF_THE_ROWS);
  }

  @Test
  void aCentreFreesItsPoolWhenItIsClosedInTheMiddleOfASolve() {
    Solver endless = new Pooled((problem, pool) -> progress -> Optional.empty());
    Centre<FitResult> centre = new FitCentre(FIT, endless);
    runIntoTheSolve(centre, new FitSite(FIT, endless, 0, SHARD));

    assertThat(freedBy(centre::close)).isGreaterThan(MOST_OF_THE_ROWS);
  }

  private static void runIntoTheSolve(Centre<FitResult> centre, Site site) {
    Message broadcast = centre.start();
    while (broadcast.as(Stage.Broadcast.class).stage() != Stage.SOLVE) {
      Outcome<FitResult> outcome = centre.step(site.step(broadcast, List.of()).toCentre());
      broadcast = ((Outcome.Next<FitResult>) outcome).broadcast();
    }
  }

  private static long freedBy(Runnable closing) {
    long before = Pointer.physicalBytes();
    closing.run();
    return before - Pointer.physicalBytes();
  }
}
