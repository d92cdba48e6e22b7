package dev.spca.formats.internal.sample;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.cells.NamePatterns;
import dev.spca.formats.internal.cells.Times;
import java.io.Serializable;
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
    Absent absent)
    implements Serializable {
  /** What a name that a row lacks means. */
  public enum Absent {
    MISSING,
    ZERO
  }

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
        Absent.MISSING);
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
        absent);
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
        meaning);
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
        timeField, path, names, value, missing, counters, angles, pauseWhen, dateOrder, absent);
  }

  public boolean isCounter(String feature) {
    return !counters.isEmpty() && NamePatterns.anyMatches(counters, feature);
  }
}
