package dev.spca.batch.internal.fit;

import dev.spca.batch.internal.federated.Federated;
import dev.spca.batch.internal.federated.dssal1.Dssal1;
import dev.spca.batch.internal.federated.faps.Faps;
import dev.spca.batch.internal.federated.thanos.Thanos;
import dev.spca.batch.internal.pooled.Pooled;
import dev.spca.batch.internal.pooled.amanpg.Amanpg;
import dev.spca.batch.internal.pooled.cca.AmanpgCca;
import dev.spca.batch.internal.pooled.gradfps.BatchGradFps;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.batch.internal.solver.Solver;

/**
 * Registers the solvers. This is the only class that names a solver's package; the rest of a fit
 * learns what it needs from the {@link Solver}.
 */
final class Solvers {
  private Solvers() {}

  /** Throws {@link dev.spca.core.InvalidInputException} if the settings do not suit the sites. */
  static Solver of(FitSettings settings, int sites, boolean canonical, Study study) {
    return switch (settings.algorithm()) {
      case GRADFPS -> new Pooled(BatchGradFps::new, study.countsComponents());
      case AMANPG ->
          new Pooled(canonical ? AmanpgCca::start : Amanpg::start, study.countsComponents());
      case FAPS -> new Federated(Faps.exact());
      case DSSAL1 -> new Federated(Faps.rough(), new Dssal1());
      case THANOS -> new Federated(Faps.rough(), Thanos.of(settings, sites));
    };
  }
}
