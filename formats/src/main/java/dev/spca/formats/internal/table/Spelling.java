package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.DelimitedCells;
import dev.spca.formats.internal.cells.StatusWords;

/** What a cell can be, before the file's decimal mark is known. */
enum Spelling {
  MISSING,
  /** A word for no value, such as Bad, which may also be the name of a column or a state. */
  STATUS,
  TEXT,
  /** The same number with either mark, such as 12. */
  WHOLE,
  /** A number only with a decimal point, such as 1.5 or 1,234.5. */
  POINT,
  /** A number only with a decimal comma. */
  COMMA,
  /** Like 1.234, which is above a thousand where the decimal mark is a comma. */
  POINT_OR_THOUSANDS,
  /** Like 1,234. */
  COMMA_OR_THOUSANDS;

  private static final int GROUP = ".000".length();

  /** Classifies a cell that was split with a decimal point. */
  static Spelling of(DelimitedCells cells, int index) {
    String text = cells.text(index);
    if (cells.isPlainNumber(index)) {
      int point = text.indexOf('.');
      if (point < 0 || point != text.length() - GROUP) {
        return point < 0 ? WHOLE : POINT;
      }
      if (isDigit(text, point + 1) && isDigit(text, point + 2)) {
        int first = isDigit(text, 0) || point == 0 ? 0 : 1;
        boolean grouped = point > first && point <= first + 3 && text.charAt(first) != '0';
        return grouped ? POINT_OR_THOUSANDS : POINT;
      }
    }
    double withPoint = DecimalMark.POINT.read(text);
    if (Double.isNaN(withPoint)) {
      return StatusWords.has(text) ? STATUS : MISSING;
    }
    double withComma = DecimalMark.COMMA.read(text);
    if (withPoint == Cells.TEXT) {
      return withComma == Cells.TEXT ? TEXT : COMMA;
    }
    if (withComma == Cells.TEXT) {
      return POINT;
    }
    if (withPoint == withComma) {
      return WHOLE;
    }
    return Math.abs(withPoint) < Math.abs(withComma) ? POINT_OR_THOUSANDS : COMMA_OR_THOUSANDS;
  }

  boolean isNumber() {
    return this != MISSING && this != STATUS && this != TEXT;
  }

  private static boolean isDigit(String text, int at) {
    return Character.isDigit(text.charAt(at));
  }
}
