package dev.spca.core.internal.scoring;

import dev.spca.core.InvalidInputException;
import java.util.OptionalDouble;

/** Raises an alarm from the N-th flagged row in a row onwards. */
public final class AlarmRule {
  private AlarmRule() {}

  public static void validate(double alarmRate, int alarmAfter) {
    if (!(alarmRate >= 1e-6 && alarmRate <= 0.5)) {
      throw new InvalidInputException(
          "alarm-rate must be a share between 0.000001 and 0.5, such as 0.01, not " + alarmRate);
    }
    if (alarmAfter < 1) {
      throw new InvalidInputException("alarm-after must be at least 1, not " + alarmAfter);
    }
  }

  /** How many rows in a row have been flagged, after one more. Without a limit none is. */
  public static long streak(long before, double anomaly, OptionalDouble limit) {
    return limit.isPresent() && anomaly > limit.getAsDouble() ? before + 1 : 0;
  }
}
