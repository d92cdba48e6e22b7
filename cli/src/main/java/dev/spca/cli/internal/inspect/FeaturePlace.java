package dev.spca.cli.internal.inspect;

import dev.spca.formats.internal.message.DecodingReport;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds where in a message its features are: the value for --features-at. */
final class FeaturePlace {
  private static final Pattern CONTAINER =
      Pattern.compile(
          "(?i)fields|values|data|payload|readings|metrics|measurements|sensors|telemetry|object|reported");

  private FeaturePlace() {}

  /** An array below {@code current} that holds the readings, or the row of a change event. */
  static Optional<String> next(Survey survey, @Nullable String current) {
    if (current == null && survey.has(DecodingReport.Shape.CHANGE_EVENT)) {
      return survey
          .fields()
          .filter(field -> field.isWithin("after"))
          .findFirst()
          .map(field -> "after");
    }
    long beside = FieldUses.measurements(survey, current).size();
    return survey
        .fields()
        .filter(field -> field.isWithin(current) && field.isInMostRecords())
        .filter(field -> field.holds(Survey.Content.OBJECTS) || field.holds(Survey.Content.NUMBERS))
        .filter(field -> beside < 2 || CONTAINER.matcher(field.name()).matches())
        .map(Survey.SurveyedField::path)
        .findFirst();
  }

  /** The object that holds all the measurements, or most of them if its name says so too. */
  static Optional<String> object(Survey survey, @Nullable String current) {
    List<Survey.SurveyedField> measured = FieldUses.measurements(survey, current);
    Map<String, Integer> counts = new LinkedHashMap<>();
    for (Survey.SurveyedField field : measured) {
      String path = field.path();
      int from = current == null ? 0 : current.length() + 1;
      for (int dot = path.indexOf('.', from); dot > 0; dot = path.indexOf('.', dot + 1)) {
        counts.merge(path.substring(0, dot), 1, Integer::sum);
      }
    }
    return counts.entrySet().stream()
        .filter(
            object ->
                2 * object.getValue() > measured.size()
                    && CONTAINER.matcher(object.getKey().replaceFirst(".*\\.", "")).matches())
        .map(Map.Entry::getKey)
        .max(Comparator.comparingInt(String::length));
  }
}
