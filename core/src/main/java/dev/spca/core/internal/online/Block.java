package dev.spca.core.internal.online;

/**
 * A mini-batch as it enters the moments: M ← keep·M + weight·BBᵀ. The columns of B are the rows'
 * deviations, each weighted by the root of its forgetting factor, and one more for the mean's move.
 *
 * @param data the columns of B, valid until this thread's next mini-batch
 * @param keep the old rows' share of the total weight; 1 − keep is the new rows'
 * @param gaps the missing values, which B holds as 0
 */
record Block(
    double[] data, int features, int columns, int rows, double keep, double weight, Gaps gaps) {
  private static final ThreadLocal<double[]> SCRATCH = ThreadLocal.withInitial(() -> new double[0]);

  /** This thread's working copy of some rows, with room for one more. */
  static double[] scratchCopy(double[] rows, int from, int count, int features) {
    double[] scratch = SCRATCH.get();
    if (scratch.length < (count + 1) * features) {
      scratch = new double[(count + 1) * features];
      SCRATCH.set(scratch);
    }
    System.arraycopy(rows, from * features, scratch, 0, count * features);
    return scratch;
  }

  /** Multiplies each feature by its factor, in place. */
  void scale(double[] factors) {
    for (int at = 0; at < columns * features; at += features) {
      for (int j = 0; j < features; j++) {
        data[at + j] *= factors[j];
      }
    }
  }
}
