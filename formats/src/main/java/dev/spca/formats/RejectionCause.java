package dev.spca.formats;

import java.util.Locale;

/** Why a sample was set aside: a small, fixed set, fit for a metric's label. */
public enum RejectionCause {
  MALFORMED,
  TOMBSTONE,
  WRONG_WIDTH,
  UNKNOWN_FEATURE,
  NOT_A_NUMBER,
  /** Infinite or too large to square; or a reading that is late, or far ahead of its key's time. */
  OUT_OF_RANGE,
  /** The record is past the size limit, or has more features than the limit. */
  TOO_LARGE,
  BAD_KEY,
  /** It would start a key with fewer features than components. */
  TOO_FEW_FEATURES;

  /** The cause as records and metrics spell it, such as {@code wrong-width}. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
