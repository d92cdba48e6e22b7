package dev.spca.batch;

import java.util.Locale;

/** The batch solvers. S is the covariance, and Z a matrix with orthonormal columns. */
public enum BatchAlgorithm {
  /** The convex relaxation max tr(SX) − λ‖X‖₁ over the Fantope, solved with a certificate. */
  GRADFPS,
  /** Plain PCA, max tr(ZᵀSZ), for which no site reveals its covariance. */
  FAPS,
  /** Sparse PCA, min −½tr(ZᵀSZ) + λ‖Z‖₁, for which no site reveals its covariance. */
  DSSAL1,
  /** The elastic-net model of Zou, Hastie and Tibshirani, with a penalty for each component. */
  AMANPG,
  /** The problem of {@link #DSSAL1}, solved by sites that talk to their neighbours. */
  THANOS;

  /** The name as flags and records spell it. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
