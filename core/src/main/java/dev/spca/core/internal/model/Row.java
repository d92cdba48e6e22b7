package dev.spca.core.internal.model;

/**
 * One valid row of a stream.
 *
 * @param values one for each of the stream's features; NaN is missing
 * @param time in milliseconds since the epoch, or {@link #NO_TIME}
 */
public record Row(double[] values, long time) {
  public static final long NO_TIME = Long.MIN_VALUE;

  /** A row that has no time. */
  public static Row of(double... values) {
    return new Row(values, NO_TIME);
  }
}
