package dev.spca.formats.internal.cells;

import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A number with a unit, as dashboards write it. They choose a prefix for each value, so 900 ms and
 * 1.2 s may share a column.
 *
 * @param value in the unit without a prefix
 */
public record Quantity(double value, String unit) {
  private static final Pattern WRITTEN =
      Pattern.compile("([$€£¥]?)([-+]?[\\d.,]*\\d(?:[eE][-+]?\\d+)?)[ \\u00a0]?([\\p{L}%°µ²³/ ]*)");
  private static final Pattern PREFIXED =
      Pattern.compile(
          "(?:([KMGTP])i|([nµumkKMGTP]))(B|B/s|b|b/s|bit/s|bps|Bs|W|Wh|VA|V|A|Hz|J|Pa|bar|g|s|L|Ω|p/s)");
  private static final Pattern COUNTED = Pattern.compile("(K|Mil|Bil|Tri|M|B(?= ))(?: (.+))?");
  private static final Map<String, Double> SECONDS =
      Map.of(
          "min", 60.0, "mins", 60.0, "hour", 3600.0, "hours", 3600.0, "day", 86_400.0, "days",
          86_400.0, "week", 604_800.0, "weeks", 604_800.0);

  /** Empty unless the text is a number, with or without a unit. */
  public static Optional<Quantity> read(String text, DecimalMark mark) {
    Matcher parts = WRITTEN.matcher(text);
    double number = parts.matches() ? mark.read(parts.group(2)) : Cells.TEXT;
    return Cells.numeric(number)
        ? Optional.of(of(number, parts.group(1), parts.group(3).strip()))
        : Optional.empty();
  }

  private static Quantity of(double number, String currency, String unit) {
    Matcher prefixed = PREFIXED.matcher(unit);
    if (prefixed.matches()) {
      double factor =
          prefixed.group(1) != null
              ? Math.pow(1024, 1 + "KMGTP".indexOf(prefixed.group(1)))
              : Math.pow(
                  1000,
                  "nµm kMGTP".indexOf(prefixed.group(2).replace('u', 'µ').replace('K', 'k')) - 3);
      return new Quantity(number * factor, prefixed.group(3));
    }
    Matcher counted = COUNTED.matcher(unit);
    if (counted.matches()) {
      return new Quantity(
          number * Math.pow(1000, 1 + "KMBT".indexOf(unit.charAt(0))),
          currency + Objects.toString(counted.group(2), ""));
    }
    return SECONDS.containsKey(unit)
        ? new Quantity(number * SECONDS.getOrDefault(unit, 1.0), "s")
        : new Quantity(number, currency + unit);
  }
}
