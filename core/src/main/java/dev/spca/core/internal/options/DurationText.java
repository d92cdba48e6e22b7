package dev.spca.core.internal.options;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads durations as people write them. It throws {@link IllegalArgumentException} for others. */
public final class DurationText {
  private static final Pattern FORM = Pattern.compile("(\\d*\\.?\\d+) ?(ms|s|m|min|h|d|)");
  private static final Duration CENTURY = Duration.ofDays(36_525);

  private DurationText() {}

  /** A number of seconds, rounded up to a millisecond. */
  static Duration seconds(String text) {
    double seconds = Double.parseDouble(text);
    if (!(seconds >= 0 && seconds <= CENTURY.toSeconds())) {
      throw new IllegalArgumentException(text);
    }
    return Duration.ofMillis((long) Math.ceil(seconds * 1000));
  }

  /** A number with a unit, or else of seconds, that is a whole number of milliseconds. */
  public static Duration withUnit(String text) {
    Matcher parts = FORM.matcher(text);
    if (!parts.matches()) {
      throw new IllegalArgumentException(text);
    }
    long unit =
        switch (parts.group(2)) {
          case "ms" -> 1;
          case "m", "min" -> 60_000;
          case "h" -> 3_600_000;
          case "d" -> 86_400_000;
          default -> 1000;
        };
    BigDecimal millis = new BigDecimal(parts.group(1)).multiply(BigDecimal.valueOf(unit));
    if (millis.stripTrailingZeros().scale() > 0
        || millis.compareTo(BigDecimal.valueOf(CENTURY.toMillis())) > 0) {
      throw new IllegalArgumentException(text);
    }
    return Duration.ofMillis(millis.longValueExact());
  }
}
