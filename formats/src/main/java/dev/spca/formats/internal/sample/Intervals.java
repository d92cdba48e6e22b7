package dev.spca.formats.internal.sample;

import dev.spca.core.InvalidInputException;
import java.io.Serializable;
import java.time.Duration;

/**
 * How readings that arrive at their own pace become rows.
 *
 * @param every a row is the mean of each feature's readings in an interval of this length; zero for
 *     no intervals
 * @param lateness how far a key's time must have passed a row for the row to close
 * @param hold how long a name keeps its last reading in the rows that have none
 */
public record Intervals(Duration every, Duration lateness, Duration hold) implements Serializable {
  /** The most intervals that the lateness may span. */
  public static final int MAX_OPEN = 1000;

  /** The most intervals that a reading may be held for. */
  private static final int MAX_HELD = 100_000;

  public static final Intervals NONE = new Intervals(Duration.ZERO, Duration.ZERO);

  public Intervals {
    if (hold.compareTo(every.multipliedBy(MAX_HELD)) > 0) {
      throw new InvalidInputException(
          "--hold needs --every, and may be at most %d times that, since each interval gets a row"
              .formatted(MAX_HELD));
    }
    if (!every.isZero() && lateness.compareTo(every.multipliedBy(MAX_OPEN)) > 0) {
      throw new InvalidInputException(
          "--lateness may be at most %d times --every, since a key holds that many rows open"
              .formatted(MAX_OPEN));
    }
  }

  /** Without a hold. */
  public Intervals(Duration every, Duration lateness) {
    this(every, lateness, Duration.ZERO);
  }

  public Intervals withEvery(Duration interval) {
    return new Intervals(interval, lateness, hold);
  }

  /** The milliseconds that a row spans. Without intervals, that is one. */
  public long width() {
    return Math.max(1, every.toMillis());
  }

  /** The time of the row that a reading at this time belongs to. */
  public long rowOf(long time) {
    return time - Math.floorMod(time, width());
  }
}
