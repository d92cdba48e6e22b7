package dev.spca.core.internal.model;

import dev.spca.core.InvalidInputException;
import dev.spca.core.Transform;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One valid row of a stream, in which NaN is a missing value.
 *
 * @param names one for each value; null if there is a value for each of the stream's features
 * @param sparse whether a name that the row lacks is 0, and not missing
 * @param time in milliseconds since the epoch, or {@link #NO_TIME}
 */
public record Row(double[] values, @Nullable List<String> names, boolean sparse, long time) {
  public static final long NO_TIME = Long.MIN_VALUE;

  private static final double NORMALIZED_TOTAL = 1e4;

  /** A row of the stream's features that has no time. */
  public static Row of(double... values) {
    return new Row(values, null, false, NO_TIME);
  }

  public static Row at(Instant time, double... values) {
    return new Row(values, null, false, time.toEpochMilli());
  }

  /**
   * A sparse row. Its names are put in order, so that nothing depends on the map's.
   *
   * @throws InvalidInputException if a name is null, or a value too large to square
   */
  public static Row of(Map<String, ? extends @Nullable Number> entries) {
    if (entries.keySet().stream().anyMatch(Objects::isNull)) {
      throw new InvalidInputException("a name is null");
    }
    List<String> names = entries.keySet().stream().sorted().toList();
    double[] values =
        names.stream()
            .map(entries::get)
            .mapToDouble(value -> value == null ? Double.NaN : value.doubleValue())
            .toArray();
    Rows.validate(values, names);
    return new Row(values, names, true, NO_TIME);
  }

  /** The same row with names, which are these features if it has none. */
  public Row named(List<String> features) {
    return names != null ? this : new Row(values, features, sparse, time);
  }

  public Row with(double[] otherValues, @Nullable List<String> otherNames) {
    return new Row(otherValues, otherNames, sparse, time);
  }

  /** Throws {@link InvalidInputException} if the row has a value that is no count. */
  public Row transformed(Transform transform) {
    if (transform == Transform.NONE) {
      return this;
    }
    faultOf(values, transform)
        .ifPresent(
            fault -> {
              throw new InvalidInputException(fault);
            });
    double total = Arrays.stream(values).filter(value -> !Double.isNaN(value)).sum();
    double unit = transform == Transform.LOG || total == 0 ? 1 : total;
    double factor = transform == Transform.LOG ? 1 : NORMALIZED_TOTAL;
    return with(
        Arrays.stream(values).map(value -> Math.log1p(factor * (value / unit))).toArray(), names);
  }

  /** Why a transform does not take some values, if it does not. */
  public static Optional<String> faultOf(double[] values, Transform transform) {
    return transform == Transform.NONE
        ? Optional.empty()
        : Arrays.stream(values)
            .filter(value -> value < 0)
            .mapToObj(
                value ->
                    "--transform %s takes no negative value, and found %s"
                        .formatted(transform, value))
            .findFirst();
  }
}
