package dev.spca.cli.internal.inspect;

import dev.spca.cli.internal.inspect.Survey.SurveyedField;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.Times;
import dev.spca.formats.internal.message.Findings;
import dev.spca.formats.internal.table.ColumnNames;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Tells what a field is for, by its name and its values. */
final class FieldUses {
  private static final long YEAR_2001 = 1_000_000_000_000L;
  private static final long YEAR_2065 = 3_000_000_000_000L;
  private static final int CHECKED = 50;

  private FieldUses() {}

  /** The numbers below a path that are neither times, nor IDs, nor quality codes. */
  static List<SurveyedField> measurements(Survey survey, @Nullable String path) {
    return survey
        .fields()
        .filter(field -> field.isWithin(path) && field.holds(Survey.Content.NUMBER))
        .filter(field -> !isBookkeeping(field))
        .toList();
  }

  static boolean isBookkeeping(SurveyedField field) {
    return isTime(field)
        || (field.isWhole()
            && !field.isNamed(ColumnNames.VALUE)
            && (field.isNamed(ColumnNames.IDENTIFIER)
                || field.isNamed(ColumnNames.KEY)
                || field.name().matches("(?i)q|qc|quality(_?code)?|status_?code")));
  }

  /** A number is a time only if its name says so too, since a count of bytes may be as large. */
  static boolean isTime(SurveyedField field) {
    boolean number =
        field.texts().stream()
            .limit(1)
            .allMatch(text -> Cells.numeric(DecimalMark.POINT.read(text)));
    if (number && !field.isNamed(ColumnNames.TIME)) {
      return false;
    }
    Times.DateOrder order = dateOrder(field);
    return field.texts().stream()
        .limit(CHECKED)
        .map(text -> Times.parse(text, order))
        .allMatch(
            time ->
                time.isPresent()
                    && (!number
                        || (time.getAsLong() >= YEAR_2001 && time.getAsLong() < YEAR_2065)));
  }

  static Times.DateOrder dateOrder(SurveyedField field) {
    return field.texts().stream()
        .map(Times::orderOf)
        .filter(order -> order != Times.DateOrder.UNKNOWN)
        .findFirst()
        .orElse(Times.DateOrder.UNKNOWN);
  }

  /** Whether it could be part of a key or of a reading's name. */
  static boolean tellsApart(SurveyedField field) {
    return !isTime(field)
        && !field.isNamed(ColumnNames.QUALITY)
        && (field.holds(Survey.Content.TEXT) || (field.isWhole() && isBookkeeping(field)));
  }

  /** The row's own time rather than its envelope's, and of those the finest. */
  static Optional<SurveyedField> time(Survey survey, @Nullable String featuresAt) {
    return survey
        .fields()
        .filter(field -> field.isInMostRecords() && isTime(field))
        .max(
            Comparator.comparing((SurveyedField field) -> field.distinct() > 1)
                .thenComparing(field -> field.isWithin(featuresAt))
                .thenComparingInt(SurveyedField::distinct)
                .thenComparingLong(field -> -field.path().chars().filter(c -> c == '.').count()));
  }

  /** A field that is named for a machine. Of a change event, only the new row is looked at. */
  static Optional<SurveyedField> key(Survey survey, Predicate<SurveyedField> free) {
    return survey
        .fields()
        .filter(field -> !survey.has(Findings.Shape.CHANGE_EVENT) || field.isWithin("after"))
        .filter(free.and(SurveyedField::isInMostRecords).and(FieldUses::tellsApart))
        .filter(field -> field.isNamed(ColumnNames.KEY) || ColumnNames.KEY.matches(field.path()))
        .max(Comparator.comparing(field -> field.name().regionMatches(true, 0, "host", 0, 4)));
  }
}
