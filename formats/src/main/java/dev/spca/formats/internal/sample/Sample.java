package dev.spca.formats.internal.sample;

import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.model.Row;
import dev.spca.formats.Origin;
import java.util.List;
import java.util.OptionalLong;

/**
 * A row of numbers that are each squarable or NaN, for missing.
 *
 * @param names one for each value, or none if the values go by position. Successive samples with
 *     the same names share one list, so that comparing them is cheap.
 * @param time in milliseconds since the epoch, or {@link #NO_TIME}
 * @param sparse whether a name that it lacks is 0, and not missing. It may then have no value at
 *     all
 * @param paused whether it is neither to be judged nor learned
 */
public record Sample(
    String key,
    double[] values,
    List<String> names,
    Origin origin,
    byte[] excerpt,
    long time,
    boolean sparse,
    boolean paused)
    implements Parsed {
  public static final long NO_TIME = Row.NO_TIME;

  public Sample(
      String key, double[] values, List<String> names, Origin origin, byte[] excerpt, long time) {
    this(key, values, names, origin, excerpt, time, false, false);
  }

  /** A sample that has no time. */
  public Sample(String key, double[] values, List<String> names, Origin origin, byte[] excerpt) {
    this(key, values, names, origin, excerpt, NO_TIME);
  }

  /** A time as records hold it. */
  public static OptionalLong optional(long time) {
    return time == NO_TIME ? OptionalLong.empty() : OptionalLong.of(time);
  }

  /** The same row with other values, such as those of a key's features in their order. */
  public Sample with(double[] otherValues, List<String> otherNames) {
    return new Sample(key, otherValues, otherNames, origin, excerpt, time, sparse, paused);
  }

  public Sample withKey(String other) {
    return new Sample(other, values, names, origin, excerpt, time, sparse, paused);
  }

  /** Its names, which are x1, x2 and so on if its values go by position. */
  public List<String> namesOrPositions() {
    return names.isEmpty() ? FeatureNames.positional(values.length) : names;
  }

  public Envelope envelope() {
    return new Envelope(key, origin, excerpt, time);
  }

  public Sample asSparse() {
    return new Sample(key, values, names, origin, excerpt, time, true, paused);
  }

  public Sample asPaused() {
    return new Sample(key, values, names, origin, excerpt, time, sparse, true);
  }

  /** This sample, whose values are in the order of its key's features, as a row. */
  public Row toRow() {
    return new Row(values, null, false, time);
  }

  /** This sample as a row that has its own names. */
  public Row toNamedRow() {
    return new Row(values, namesOrPositions(), sparse, time);
  }
}
