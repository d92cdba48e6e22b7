package dev.spca.core.internal.scoring;

/**
 * A quadratic form zᵀPz of a centred and scaled row z, in which NaN is a missing value. With P =
 * WᵀW, it is the sum of the squares of the standardised residuals Wz.
 */
interface AnomalyStatistic {
  /** The statistic. A missing value adds 1, as a normal one does on average. */
  double of(double[] z);

  /**
   * For each feature, (Pz)ⱼ² / Pⱼⱼ: how far the statistic falls if it alone is corrected. The row
   * must be the one last given to {@link #of}.
   */
  double[] savings(double[] z);

  /**
   * For each feature, (Pz)ⱼ / Pⱼⱼ: how far it lies above what the others lead one to expect. The
   * row must be the one last given to {@link #of}.
   */
  double[] excesses(double[] z);

  /**
   * Wz for the row last given to {@link #of}, valid until the next call of any method. The first
   * residuals are the features' own, in their order, and NaN where a value is missing.
   */
  double[] residuals();

  /** The savings of a complete row that has these residuals. */
  double[] savingsOf(double[] residuals);

  /** Each feature's variance, roughly: the diagonal of P⁻¹. */
  double[] totalVariances();

  /** For each residual, the variance that it gains from noise as strong as each feature itself. */
  double[] noiseGains(double[] totalVariances);
}
