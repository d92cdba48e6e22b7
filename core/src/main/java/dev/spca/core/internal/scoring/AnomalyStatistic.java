package dev.spca.core.internal.scoring;

/** A quadratic form zᵀPz of a centred and scaled row z, in which NaN is a missing value. */
interface AnomalyStatistic {
  /** The statistic. A missing value adds 1, as a normal one does on average. */
  double of(double[] z);

  /** For each feature, (Pz)ⱼ² / Pⱼⱼ: how far the statistic falls if it alone is corrected. */
  double[] savings(double[] z);
}
