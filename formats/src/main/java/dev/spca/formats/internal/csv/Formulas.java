package dev.spca.formats.internal.csv;

import java.util.regex.Pattern;

/** Keeps a spreadsheet from taking text for a formula, by putting an apostrophe before it. */
final class Formulas {
  private static final String STARTS = "=+-@\t\r\n";
  private static final Pattern NEGATIVE = Pattern.compile("-\\d+(\\.\\d+)?([eE][-+]?\\d+)?");

  private Formulas() {}

  static String escape(String text) {
    return needsApostrophe(text) ? "'" + text : text;
  }

  static String escapeUnlessNumber(String cell) {
    return needsApostrophe(cell) && !NEGATIVE.matcher(cell).matches() ? "'" + cell : cell;
  }

  static String unescape(String cell) {
    return cell.startsWith("'") && needsApostrophe(cell) ? cell.substring(1) : cell;
  }

  /** Text that looks escaped already is escaped again, so that different names stay different. */
  private static boolean needsApostrophe(String text) {
    int at = 0;
    while (at < text.length() && text.charAt(at) == '\'') {
      at++;
    }
    return at < text.length() && STARTS.indexOf(text.charAt(at)) >= 0;
  }
}
