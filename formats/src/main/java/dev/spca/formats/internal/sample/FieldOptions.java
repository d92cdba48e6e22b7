package dev.spca.formats.internal.sample;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.cells.NamePatterns;
import dev.spca.formats.internal.cells.Times;
import java.io.Serializable;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which fields of a message, or columns of a table, are something other than features.
 *
 * @param time the field of the row's time
 * @param featuresAt the path of the object that holds the features, or of the array of readings
 * @param namesFrom the fields whose values name a reading, or go before each feature's name
 * @param valuesFrom the field that holds a reading's value
 * @param missing further codes and words that mean "no value"
 * @param counters names and patterns of the features whose increase from row to row is used
 * @param angles names and patterns of the features that are directions in degrees
 * @param pauseWhen the field that marks the rows which are neither judged nor learned
 * @param dateOrder unknown if each key's own dates are to settle it
 * @param zone that of times which have none; null for UTC
 */
public record FieldOptions(
    @Nullable String time,
    @Nullable String featuresAt,
    List<String> namesFrom,
    @Nullable String valuesFrom,
    List<String> missing,
    List<String> counters,
    List<String> angles,
    @Nullable String pauseWhen,
    Times.DateOrder dateOrder,
    @Nullable ZoneId zone,
    Absent absent,
    Format format)
    implements Serializable {
  /** What a name that a row lacks means. */
  public enum Absent {
    MISSING,
    ZERO
  }

  /** A format that a message does not show by itself, or that changes what its names mean. */
  public enum Format {
    AUTO,
    OTLP
  }

  /** What the name of a running total ends in, if it comes from OTLP. */
  public static final String OTLP_TOTAL = ":total";

  public static final FieldOptions NONE = new FieldOptions(null, null, List.of(), null, List.of());

  public FieldOptions {
    namesFrom = List.copyOf(namesFrom);
    missing = List.copyOf(missing);
    counters = List.copyOf(counters);
    angles = List.copyOf(angles);
    if (valuesFrom != null && namesFrom.isEmpty()) {
      throw new InvalidInputException(
          "--values-from needs --names-from, the field that says what each value is a reading of");
    }
  }

  /** Without counters. */
  public FieldOptions(
      @Nullable String time,
      @Nullable String featuresAt,
      List<String> namesFrom,
      @Nullable String valuesFrom,
      List<String> missing) {
    this(
        time,
        featuresAt,
        namesFrom,
        valuesFrom,
        missing,
        List.of(),
        List.of(),
        null,
        Times.DateOrder.UNKNOWN,
        null,
        Absent.MISSING,
        Format.AUTO);
  }

  public FieldOptions withCounters(List<String> names) {
    return new FieldOptions(
        time,
        featuresAt,
        namesFrom,
        valuesFrom,
        missing,
        names,
        angles,
        pauseWhen,
        dateOrder,
        zone,
        absent,
        format);
  }

  public FieldOptions with(Absent meaning) {
    return new FieldOptions(
        time,
        featuresAt,
        namesFrom,
        valuesFrom,
        missing,
        counters,
        angles,
        pauseWhen,
        dateOrder,
        zone,
        meaning,
        format);
  }

  public boolean absentIsZero() {
    return absent == Absent.ZERO;
  }

  /** The same flags, with these fields in the roles. */
  public FieldOptions withRoles(
      @Nullable String timeField,
      @Nullable String path,
      List<String> names,
      @Nullable String value) {
    return new FieldOptions(
        timeField, path, names, value, missing, counters, angles, pauseWhen, dateOrder, zone,
        absent, format);
  }

  public FieldOptions with(Format other) {
    return new FieldOptions(
        time,
        featuresAt,
        namesFrom,
        valuesFrom,
        missing,
        counters,
        angles,
        pauseWhen,
        dateOrder,
        zone,
        absent,
        other);
  }

  public FieldOptions with(Times.DateOrder order) {
    return new FieldOptions(
        time,
        featuresAt,
        namesFrom,
        valuesFrom,
        missing,
        counters,
        angles,
        pauseWhen,
        order,
        zone,
        absent,
        format);
  }

  public boolean isOtlp() {
    return format == Format.OTLP;
  }

  public boolean hasCounters() {
    return !counters.isEmpty() || isOtlp();
  }

  public boolean isCounter(String feature) {
    return (isOtlp() && feature.endsWith(OTLP_TOTAL))
        || (!counters.isEmpty() && NamePatterns.anyMatches(counters, feature));
  }
}
