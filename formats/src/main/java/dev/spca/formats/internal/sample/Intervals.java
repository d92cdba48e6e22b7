package dev.spca.formats.internal.sample;

import java.io.Serializable;
import java.time.Duration;

/**
 * How readings that arrive at their own pace become rows.
 *
 * @param every a row is the mean of each feature's readings in an interval of this length; zero for
 *     no intervals
 * @param lateness how far a key's time must have passed a row for the row to close
 */
public record Intervals(Duration every, Duration lateness) implements Serializable {
  public static final Intervals NONE = new Intervals(Duration.ZERO, Duration.ZERO);
}
