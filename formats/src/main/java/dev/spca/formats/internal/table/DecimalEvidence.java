package dev.spca.formats.internal.table;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.Texts;
import java.util.List;
import java.util.Optional;

/** Decides a file's decimal mark from its numbers, and refuses to guess what 1,234 means. */
final class DecimalEvidence {
  private static final String CURE = "; give --decimal point or --decimal comma";

  private DecimalEvidence() {}

  /** Whether some number can only be read one way, or none has a mark at all. */
  static boolean isConclusive(List<Column> columns) {
    return total(columns, Spelling.POINT) + total(columns, Spelling.COMMA) > 0
        || total(columns, Spelling.POINT_OR_THOUSANDS) + total(columns, Spelling.COMMA_OR_THOUSANDS)
            == 0;
  }

  /** The mark that these columns use; empty if none of their numbers has one. */
  static Optional<DecimalMark> decide(List<Column> columns, char delimiter, TableFile input) {
    int points = total(columns, Spelling.POINT);
    int commas = total(columns, Spelling.COMMA);
    if (points + commas > 0) {
      boolean point = points >= commas;
      Spelling usual = point ? Spelling.POINT : Spelling.COMMA;
      Spelling other = point ? Spelling.COMMA : Spelling.POINT;
      for (Column column : columns) {
        if (column.count(other) > Math.max(1, column.count(usual))) {
          throw input.invalid(
              "numbers have both decimal marks, as in %s and %s; give --decimal, or --exclude a column"
                  .formatted(example(columns, usual), Texts.quote(column.example(other))));
        }
      }
      return Optional.of(point ? DecimalMark.POINT : DecimalMark.COMMA);
    }
    if (total(columns, Spelling.COMMA_OR_THOUSANDS) > 0) {
      throw ambiguous(columns, Spelling.COMMA_OR_THOUSANDS, input);
    }
    if (total(columns, Spelling.POINT_OR_THOUSANDS) == 0) {
      return Optional.empty();
    }
    // Semicolons are the sign of a decimal comma; and 987 above 1.234 is how counts are grouped.
    boolean likeCounts =
        columns.stream()
            .anyMatch(c -> c.count(Spelling.POINT_OR_THOUSANDS) > 0 && c.count(Spelling.WHOLE) > 0);
    if (delimiter == ';' || (delimiter != ',' && likeCounts)) {
      throw ambiguous(columns, Spelling.POINT_OR_THOUSANDS, input);
    }
    return Optional.of(DecimalMark.POINT);
  }

  private static InvalidInputException ambiguous(
      List<Column> columns, Spelling spelling, TableFile input) {
    return input.doubt(
        "the mark in %s may set off decimals or thousands%s"
            .formatted(example(columns, spelling), CURE));
  }

  private static String example(List<Column> columns, Spelling spelling) {
    return Texts.quote(
        columns.stream()
            .filter(column -> column.count(spelling) > 0)
            .findFirst()
            .orElseThrow()
            .example(spelling));
  }

  private static int total(List<Column> columns, Spelling spelling) {
    return columns.stream().mapToInt(column -> column.count(spelling)).sum();
  }
}
