package dev.spca.formats.internal.survey;

import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.FieldOptions;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Tells clocks and row numbers from measurements. */
public final class ColumnSurvey {
  private static final Pattern DATE_OR_TIME =
      Pattern.compile(
          "\\d{1,4}[-/.]\\d{1,2}[-/.]\\d{2}|\\d{1,2}:\\d{2}|\\d{1,2}[ -]\\p{L}{3,}[ -]\\d{2}"
              + "|\\p{L}{3,} \\d{1,2},? \\d{4}");
  private static final int ENOUGH = 5;

  private ColumnSurvey() {}

  /** Whether a text begins as a date or a time of day does. */
  public static boolean isDateOrTime(String cell) {
    return DATE_OR_TIME.matcher(cell).lookingAt();
  }

  /** Between 2001 and 2065, in seconds, milliseconds, microseconds or nanoseconds. */
  public static boolean isEpochTime(double value) {
    return value >= 1e9
        && DoubleStream.of(1e9, 1e12, 1e15, 1e18).anyMatch(u -> value >= u && value < 3 * u);
  }

  /** A number is a time only if its name says so too, since a count of bytes may be as large. */
  public static boolean isTimestamp(String name, double value) {
    return isEpochTime(value) && ColumnNames.TIME.matches(name);
  }

  /** Whether a column is a row number or a timestamp, by its name and any first values. */
  public static boolean isClock(String name, double[] first) {
    double[] values = Arrays.stream(first).filter(Double::isFinite).toArray();
    if (values.length < ENOUGH) {
      return first.length == 0 && ColumnNames.CLOCK.matches(name);
    }
    if (isEvenlySpaced(values) || isTimestamp(name, values[0])) {
      return true;
    }
    // Rows of several keys repeat each time, and the first rows may all share one.
    double trend = Math.signum(values[values.length - 1] - values[0]);
    boolean monotone =
        IntStream.range(1, values.length)
            .mapToDouble(i -> Math.signum(values[i] - values[i - 1]))
            .allMatch(step -> step == 0 || step == trend);
    return monotone
        && (ColumnNames.TIME.matches(name)
            || ColumnNames.ROW_NUMBER.matches(name)
            || (trend != 0 && isEpochTime(values[0])));
  }

  /** A warning of the features that look like clocks, given each one's first values. */
  public static Optional<String> warnOfClocks(
      List<String> features, IntFunction<double[]> values, FieldOptions flags) {
    List<String> clocks =
        IntStream.range(0, features.size())
            .filter(
                j -> !flags.isCounter(features.get(j)) && isClock(features.get(j), values.apply(j)))
            .mapToObj(features::get)
            .toList();
    return clocks.isEmpty()
        ? Optional.empty()
        : Optional.of(
            Texts.list(clocks)
                + ": used as a feature, but looks like a row number or a timestamp; --exclude leaves it out");
  }

  public static boolean rises(double[] values) {
    return IntStream.range(1, values.length).allMatch(i -> values[i] > values[i - 1]);
  }

  public static boolean falls(double[] values) {
    return IntStream.range(1, values.length).allMatch(i -> values[i] < values[i - 1]);
  }

  public static boolean isEvenlySpaced(double[] values) {
    double step = values.length < 2 ? 0 : values[1] - values[0];
    return step != 0
        && IntStream.range(1, values.length)
            .allMatch(i -> Math.abs(values[i] - values[i - 1] - step) <= 1e-6 * Math.abs(step));
  }
}
