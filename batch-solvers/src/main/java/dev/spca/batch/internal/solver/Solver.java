package dev.spca.batch.internal.solver;

import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Site;

/** A solver as a site step and a centre step. */
public interface Solver {
  Site site(Problem problem, int index, LocalCovariance data);

  Centre<Solution> centre(Problem problem);

  /** Whether the sites send their covariances. If they do not, no part of a row may leave them. */
  boolean gathersCovariance();

  /** Whether any site has something to say to a broadcast, or to learn from it. */
  default boolean needsSites(Message broadcast) {
    return true;
  }

  /** The sites that a site exchanges posts with, ascending. Most solvers have no posts. */
  default int[] neighbours(int site) {
    return new int[0];
  }
}
