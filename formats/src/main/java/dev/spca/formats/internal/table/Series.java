package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.Texts;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Tells counters and clocks from measurements. */
final class Series {
  static final Pattern TIME_NAME =
      Pattern.compile("(?i)(.*[ _])?(time|timestamp|date|datetime|epoch|ts)([ _].*)?");
  private static final Pattern COUNTER_NAME =
      Pattern.compile("(?i)id|index|idx|row|seq|sequence|no\\.?|nr\\.?|sample|t|year");
  private static final int ENOUGH = 5;

  private Series() {}

  static boolean rises(double[] values) {
    return IntStream.range(1, values.length).allMatch(i -> values[i] > values[i - 1]);
  }

  static boolean falls(double[] values) {
    return IntStream.range(1, values.length).allMatch(i -> values[i] < values[i - 1]);
  }

  static boolean isEvenlySpaced(double[] values) {
    double step = values.length < 2 ? 0 : values[1] - values[0];
    return step != 0
        && IntStream.range(1, values.length)
            .allMatch(i -> Math.abs(values[i] - values[i - 1] - step) <= 1e-6 * Math.abs(step));
  }

  /** Warns of the features whose first values, given by position, look like a counter or clock. */
  static void warnOfCounters(List<String> features, IntFunction<double[]> values, Input input) {
    List<String> suspects =
        IntStream.range(0, features.size())
            .filter(j -> !input.options().samples().fields().isCounter(features.get(j)))
            .filter(j -> isCounterOrClock(features.get(j), values.apply(j)))
            .mapToObj(features::get)
            .toList();
    if (!suspects.isEmpty()) {
      warn(suspects, input);
    }
  }

  static void warn(List<String> suspects, Input input) {
    input.notice(
        "%s: used as a feature, but looks like a row number or a timestamp; --exclude leaves it out"
            .formatted(Texts.list(suspects)));
  }

  /** Whether the name alone marks a column as a row number or a timestamp. */
  static boolean isNameOfClock(String name) {
    return name.matches("(?i)id|index|time|timestamp|epoch|ts");
  }

  private static boolean isCounterOrClock(String name, double[] first) {
    double[] values = Arrays.stream(first).filter(Double::isFinite).toArray();
    if (values.length < ENOUGH) {
      return false;
    }
    boolean namedTime = TIME_NAME.matcher(name).matches();
    if (isEvenlySpaced(values) || (namedTime && isEpochTime(values[0]))) {
      return true;
    }
    // Rows of several keys repeat each time, and the first rows may all share one.
    double trend = Math.signum(values[values.length - 1] - values[0]);
    boolean monotone =
        IntStream.range(1, values.length)
            .mapToDouble(i -> Math.signum(values[i] - values[i - 1]))
            .allMatch(step -> step == 0 || step == trend);
    return monotone
        && (namedTime
            || COUNTER_NAME.matcher(name).matches()
            || (trend != 0 && isEpochTime(values[0])));
  }

  /** Between 2001 and 2065, in seconds, milliseconds, microseconds or nanoseconds. */
  static boolean isEpochTime(double value) {
    return DoubleStream.of(1e9, 1e12, 1e15, 1e18).anyMatch(u -> value >= u && value < 3 * u);
  }
}
