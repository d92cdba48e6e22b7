package dev.spca.flink.internal.options;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;

/** Reads a flag's duration: a number with a unit, or a bare number of seconds. */
final class Durations implements CommandLine.ITypeConverter<Duration> {
  private static final Pattern FORM = Pattern.compile("(\\d*\\.?\\d+) ?([a-z]*)");
  private static final Map<String, Integer> MILLISECONDS =
      Map.of(
          "ms",
          1,
          "",
          1000,
          "s",
          1000,
          "m",
          60_000,
          "min",
          60_000,
          "h",
          3_600_000,
          "d",
          86_400_000);
  private static final BigDecimal CENTURY = BigDecimal.valueOf(Duration.ofDays(36_525).toMillis());

  @Override
  public Duration convert(String text) {
    Matcher parts = FORM.matcher(text);
    Integer unit = parts.matches() ? MILLISECONDS.get(parts.group(2)) : null;
    if (unit == null) {
      throw new CommandLine.TypeConversionException(
          "'" + text + "' is not a duration such as 500ms, 1s, 10m, 1h or 1d");
    }
    BigDecimal millis = new BigDecimal(parts.group(1)).multiply(BigDecimal.valueOf(unit));
    if (millis.stripTrailingZeros().scale() > 0 || millis.compareTo(CENTURY) > 0) {
      throw new CommandLine.TypeConversionException(
          "'" + text + "' must be a whole number of milliseconds, and at most a century");
    }
    return Duration.ofMillis(millis.longValueExact());
  }
}
