package dev.spca.formats.internal.cells;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Reads a time as milliseconds since the epoch: ISO 8601, the spellings of spreadsheets, or a count
 * of seconds, milliseconds, microseconds or nanoseconds, told apart by its size. A time without a
 * zone is in UTC.
 */
public final class Times {
  /** Which comes first in a date such as 03/04/2026. */
  public enum DateOrder {
    /** Only dates that can be read in one way are read. */
    UNKNOWN,
    DAY_FIRST,
    MONTH_FIRST
  }

  private static final int LONGEST = 80;

  /** As seconds this is the year 5138, and as milliseconds 1973. */
  private static final long UNIT_LIMIT = 100_000_000_000L;

  private static final Pattern NUMBER = Pattern.compile("[-+]?\\d+([.,]\\d*)?([eE][-+]?\\d{1,2})?");
  private static final String CLOCK =
      "(?:(?:T|,? +|[_:])(?<hour>\\d{1,2})(?::?(?<minute>\\d{2})(?::?(?<second>\\d{2})"
          + "(?:[.,:](?<fraction>\\d+))?)?)? *(?<half>[AP]M)?)?"
          + " *(?:Z|UTC|GMT)? *(?<offset>[-+]\\d{2}(?::?\\d{2})?)?(?: UTC)?(?:\\[(?<zone>[\\w/+-]+)])?";
  private static final Pattern ZONED =
      Pattern.compile(
          "(?i)(\\d *Z|UTC|GMT|]|(:\\d\\d|T\\d+|[AP]M)([.,]\\d+)? *[-+]\\d\\d(:?\\d\\d)?)$");
  private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?";
  private static final String YEAR = "(?<year>\\d{4}|\\d{2})";
  private static final Pattern DAY_OR_MONTH_FIRST =
      withClock("(?<day>\\d{1,2})(?<mark>[-/.])(?<month>\\d{1,2})\\k<mark>" + YEAR);
  private static final Pattern[] UNAMBIGUOUS = {
    withClock("(?<year>\\d{4})[-/.](?<month>\\d{1,2}|[a-z]{3})[-/.](?<day>\\d{1,2})"),
    withClock("(?<year>\\d{4})(?<month>\\d{2})(?<day>\\d{2})(?=[T _])"),
    withClock(WEEKDAY + "(?<day>\\d{1,2})[-/ ]?(?<month>[a-z]{3,9})\\.?[-/ ]?" + YEAR),
    withClock(WEEKDAY + "(?<month>[a-z]{3,9})\\.? +(?<day>\\d{1,2}),? +" + YEAR)
  };

  private Times() {}

  private static Pattern withClock(String date) {
    return Pattern.compile(date + CLOCK, Pattern.CASE_INSENSITIVE);
  }

  /** The time, or nothing if the text is none or could be either of two dates. */
  public static OptionalLong parse(CharSequence text) {
    return parse(text, DateOrder.UNKNOWN);
  }

  /** The time, where it is known whether days or months come first. */
  public static OptionalLong parse(CharSequence text, DateOrder order) {
    String time = normalized(text);
    if (time.length() > LONGEST) {
      return OptionalLong.empty();
    }
    if (isPlainCount(time)) {
      return OptionalLong.of(ofCount(Long.parseLong(time)));
    }
    try {
      if (NUMBER.matcher(time).matches()) {
        return OptionalLong.of(ofCount(new BigDecimal(time.replace(',', '.'))));
      }
      for (Pattern spelling : UNAMBIGUOUS) {
        Matcher parts = spelling.matcher(time);
        if (parts.matches()) {
          return OptionalLong.of(millis(parts, "month", "day"));
        }
      }
      Matcher parts = DAY_OR_MONTH_FIRST.matcher(time);
      if (!parts.matches()) {
        return OptionalLong.empty();
      }
      DateOrder known = order == DateOrder.UNKNOWN ? orderOf(parts) : order;
      if (known == DateOrder.UNKNOWN && number(parts, "day") != number(parts, "month")) {
        return OptionalLong.empty();
      }
      return OptionalLong.of(
          known == DateOrder.MONTH_FIRST
              ? millis(parts, "day", "month")
              : millis(parts, "month", "day"));
    } catch (DateTimeException | ArithmeticException e) {
      return OptionalLong.empty();
    }
  }

  /**
   * One time of its parts: a date or a year, a month and a day; and then a clock, or an hour, a
   * minute and a second.
   */
  public static String join(List<String> parts) {
    int dateParts = parts.size() >= 3 && parts.get(0).matches("\\d{4}") ? 3 : 1;
    String clock =
        parts.stream()
            .skip(dateParts)
            .map(
                part ->
                    part.length() == 1
                        ? "0" + part
                        : part.replaceFirst("^(\\d\\d)\\.(\\d\\d)\\.(\\d\\d)$", "$1:$2:$3"))
            .collect(Collectors.joining(":"));
    return (String.join("-", parts.subList(0, dateParts)) + " " + clock).strip();
  }

  /** Whether a time is one of some place that it does not name. */
  public static boolean isLocal(String text) {
    String time = normalized(text);
    return !NUMBER.matcher(time).matches() && !ZONED.matcher(time).find();
  }

  /** What this one date shows of the order: 25/03/2026 has its day first, and so has 3.4.2026. */
  public static DateOrder orderOf(CharSequence text) {
    Matcher parts = DAY_OR_MONTH_FIRST.matcher(normalized(text));
    return parts.matches() ? orderOf(parts) : DateOrder.UNKNOWN;
  }

  /** What the first of these dates that shows an order does. */
  public static DateOrder orderOf(Collection<String> texts) {
    return texts.stream()
        .map(Times::orderOf)
        .filter(order -> order != DateOrder.UNKNOWN)
        .findFirst()
        .orElse(DateOrder.UNKNOWN);
  }

  /** Whether the text is a date that begins with its day and its month, in either order. */
  public static boolean dependsOnOrder(CharSequence text) {
    return DAY_OR_MONTH_FIRST.matcher(normalized(text)).matches();
  }

  /** Whether the text is a time only once the order of day and month is known. */
  public static boolean isAmbiguous(CharSequence text) {
    return parse(text).isEmpty() && parse(text, DateOrder.DAY_FIRST).isPresent();
  }

  /** Why {@link #parse} gave nothing, in words that follow the name of the field. */
  public static String fault(CharSequence text) {
    return "is "
        + Texts.quote(text.toString())
        + (isAmbiguous(text)
            ? ", in which either the day or the month may come first; give --date-order dmy or mdy, or write it as 2026-03-25"
            : ", not a time such as 2026-03-25T14:30:00Z or a count since the epoch");
  }

  /** Milliseconds for a count since the epoch, whose unit its size tells. */
  public static long ofCount(long count) {
    long size = count == Long.MIN_VALUE ? Long.MAX_VALUE : Math.abs(count);
    if (size < UNIT_LIMIT) {
      return 1000 * count;
    }
    if (size < 1000 * UNIT_LIMIT) {
      return count;
    }
    return Math.floorDiv(count, size < 1_000_000 * UNIT_LIMIT ? 1000 : 1_000_000);
  }

  private static long ofCount(BigDecimal count) {
    long whole = count.setScale(0, RoundingMode.FLOOR).longValueExact();
    return whole > -UNIT_LIMIT && whole < UNIT_LIMIT
        ? count.movePointRight(3).setScale(0, RoundingMode.FLOOR).longValueExact()
        : ofCount(whole);
  }

  /** Whether the text is digits that a long is sure to hold, as nearly every time on a topic is. */
  private static boolean isPlainCount(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < '0' || text.charAt(i) > '9') {
        return false;
      }
    }
    return !text.isEmpty() && (text.length() < 19 || (text.length() == 19 && text.charAt(0) < '9'));
  }

  /** Some systems put a no-break space before AM and PM. */
  private static String normalized(CharSequence text) {
    return Texts.trim(text.toString()).replace('\u202f', ' ').replace('\u00a0', ' ');
  }

  private static DateOrder orderOf(Matcher parts) {
    if (number(parts, "month") > 12) {
      return DateOrder.MONTH_FIRST;
    }
    return number(parts, "day") > 12 || parts.group("mark").equals(".")
        ? DateOrder.DAY_FIRST
        : DateOrder.UNKNOWN;
  }

  private static long millis(Matcher parts, String monthGroup, String dayGroup) {
    int year = number(parts, "year");
    if (parts.group("year").length() == 2) {
      year += year < 69 ? 2000 : 1900;
    }
    LocalDate date = LocalDate.of(year, month(parts.group(monthGroup)), number(parts, dayGroup));
    int hour = hour(number(parts, "hour"), parts.group("half"));
    int minute = number(parts, "minute");
    int second = number(parts, "second");
    // ISO 8601 allows 24:00 for the end of a day, and a 60th second.
    LocalDateTime time =
        hour == 24 && minute == 0 && second == 0
            ? date.plusDays(1).atStartOfDay()
            : date.atTime(hour, minute, second == 60 ? 59 : second);
    String fraction = parts.group("fraction");
    int millis = fraction == null ? 0 : Integer.parseInt((fraction + "00").substring(0, 3));
    return 1000 * time.atZone(zone(parts)).toEpochSecond() + millis;
  }

  private static int hour(int written, @Nullable String half) {
    if (half == null) {
      return written;
    }
    if (written > 12) {
      throw new DateTimeException("no hour of half a day");
    }
    return written % 12 + (half.equalsIgnoreCase("PM") ? 12 : 0);
  }

  private static Month month(String text) {
    if (Character.isDigit(text.charAt(0))) {
      return Month.of(Integer.parseInt(text));
    }
    for (Month month : Month.values()) {
      if (month.name().startsWith(text.toUpperCase(Locale.ROOT))) {
        return month;
      }
    }
    throw new DateTimeException("no month");
  }

  private static ZoneId zone(Matcher parts) {
    String offset = parts.group("offset");
    String zone = parts.group("zone");
    if (offset != null) {
      return ZoneOffset.of(offset);
    }
    return zone == null || parts.group().contains("Z[") ? ZoneOffset.UTC : ZoneId.of(zone);
  }

  private static int number(Matcher parts, String group) {
    String digits = parts.group(group);
    return digits == null ? 0 : Integer.parseInt(digits);
  }
}
