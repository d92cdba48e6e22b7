package dev.spca.cli.internal.inspect;

import dev.spca.cli.internal.inspect.Survey.SurveyedField;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.Times;
import dev.spca.formats.internal.message.DecodingReport;
import dev.spca.formats.internal.survey.ColumnNames;
import dev.spca.formats.internal.survey.ColumnSurvey;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells what a field is for, by its name and its values. */
final class FieldUses {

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

  static boolean isTime(SurveyedField field) {
    Times.DateOrder order = Times.orderOf(field.texts());
    return field.texts().stream()
        .limit(CHECKED)
        .allMatch(
            text -> {
              double number = DecimalMark.POINT.read(text);
              return Cells.numeric(number)
                  ? ColumnSurvey.isTimestamp(field.name(), number)
                  : Times.parse(text, order).isPresent() || Times.isAmbiguous(text);
            });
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

  /**
   * The fields that together give the time: a year, a month and a day, or a date; and then the
   * clock.
   */
  static List<SurveyedField> timeParts(Survey survey) {
    List<SurveyedField> numbered =
        Stream.of("year|yy|yyyy", "month|mm|mo", "day|dd", "hour|hh|hr", "minute|min", "second|sec")
            .map(
                names ->
                    survey
                        .fields()
                        .filter(field -> field.name().matches("(?i)" + names) && field.isWhole())
                        .findFirst())
            .takeWhile(Optional::isPresent)
            .map(Optional::orElseThrow)
            .toList();
    if (numbered.size() >= 3) {
      return numbered;
    }
    List<SurveyedField> written =
        Stream.of(
                "\\d{1,4}[-/.]\\w{1,3}[-/.]\\d{1,4}",
                "(?i)\\d{1,2}:\\d\\d(:\\d\\d([.,]\\d+)?)?( ?[ap]m)?|[0-2]\\d\\.[0-5]\\d\\.[0-5]\\d")
            .flatMap(
                spelling ->
                    survey
                        .fields()
                        .filter(
                            field ->
                                field.holds(Survey.Content.TEXT)
                                    && field.texts().stream()
                                        .limit(CHECKED)
                                        .allMatch(text -> text.matches(spelling)))
                        .limit(1))
            .distinct()
            .toList();
    return written.size() == 2 ? written : List.of();
  }

  /** A field that is named for a machine. Of a change event, only the new row is looked at. */
  static Optional<SurveyedField> key(Survey survey, Predicate<SurveyedField> free) {
    return survey
        .fields()
        .filter(field -> !survey.has(DecodingReport.Shape.CHANGE_EVENT) || field.isWithin("after"))
        .filter(free.and(SurveyedField::isInMostRecords).and(FieldUses::tellsApart))
        .filter(field -> field.isNamed(ColumnNames.KEY) || ColumnNames.KEY.matches(field.path()))
        .max(Comparator.comparing(field -> field.name().regionMatches(true, 0, "host", 0, 4)));
  }
}
