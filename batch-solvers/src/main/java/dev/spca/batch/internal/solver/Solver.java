package dev.spca.batch.internal.solver;

import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Site;

/** A solver as a site step and a centre step. */
public interface Solver {
  Site site(Problem problem, int index, LocalCovariance data);

  Centre<Solution> centre(Problem problem);
}
