package dev.spca.batch;

import java.util.Locale;

/** The norm that THANOS penalises. */
public enum Regularizer {
  /** The sum of the loadings' absolute values: each component chooses its own features. */
  L1,
  /** The sum of the lengths of the features' rows: a feature is in all components or in none. */
  L21;

  /** The name as flags spell it. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
