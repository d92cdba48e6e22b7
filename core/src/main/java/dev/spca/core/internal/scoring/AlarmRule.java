package dev.spca.core.internal.scoring;

import java.util.OptionalDouble;

/** Raises an alarm from the N-th flagged row in a row onwards. */
public final class AlarmRule {
  private AlarmRule() {}

  /** How many rows in a row have been flagged, after one more. Without a limit none is. */
  public static long streak(long before, double anomaly, OptionalDouble limit) {
    return limit.isPresent() && anomaly > limit.getAsDouble() ? before + 1 : 0;
  }
}
