package dev.spca.formats.internal.cells;

import com.fasterxml.jackson.core.io.NumberInput;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A way to write numbers: its decimal mark, with the other mark or a space between thousands. */
public enum DecimalMark {
  POINT('.', ','),
  COMMA(',', '.');

  private static final Set<String> MISSING =
      Set.of(
          "", "na", "n/a", "n.a.", "#n/a", "#na", "#nv", "<na>", "nan", "-nan", "nat", "null",
          "(null)", "none", "nil", "missing", "\\n", "-", "--", "---", "—", "?", ".");
  private static final Set<String> INFINITIES =
      Set.of("inf", "+inf", "-inf", "infinity", "+infinity", "-infinity", "∞", "+∞", "-∞");
  private static final Pattern FORTRAN_EXPONENT = Pattern.compile("d(?=[-+]\\d+$)");
  private static final int LONGEST_NUMBER = 400;

  private final char symbol;
  private final Pattern plain;
  private final Pattern grouped;

  DecimalMark(char symbol, char thousands) {
    this.symbol = symbol;
    plain = Pattern.compile("[-+]?(\\d+(M\\d*)?|M\\d+)(e[-+]?\\d+)?".replace("M", "\\" + symbol));
    grouped =
        Pattern.compile(
            "[-+]?[1-9]\\d{0,2}([" + thousands + " '’])\\d{3}(\\1\\d{3})*(\\" + symbol + "\\d*)?");
  }

  public char symbol() {
    return symbol;
  }

  /** Reads a trimmed cell however people spell it, with the results of {@link Cells#number}. */
  public double read(String cell) {
    if (cell.length() > LONGEST_NUMBER) {
      return Cells.TEXT;
    }
    if (isDigits(cell)) {
      return finite(cell);
    }
    String text = asciiForms(cell.toLowerCase(Locale.ROOT));
    if (MISSING.contains(text)) {
      return Double.NaN;
    }
    if (INFINITIES.contains(text)) {
      return Cells.INFINITE;
    }
    return Character.isLetter(text.charAt(0)) ? word(cell) : number(text, cell);
  }

  private double number(String lowerCase, String cell) {
    String text = FORTRAN_EXPONENT.matcher(signFirst(lowerCase)).replaceFirst("e");
    if (!plain.matcher(text).matches()) {
      Matcher groups = grouped.matcher(text);
      if (!groups.matches()) {
        return word(cell);
      }
      text = text.replace(groups.group(1), "");
    }
    return finite(text.replace(symbol, '.'));
  }

  private static double word(String cell) {
    return StatusWords.has(cell) ? Double.NaN : Cells.TEXT;
  }

  private static double finite(String number) {
    double value = NumberInput.parseDouble(number, true);
    return Double.isInfinite(value) ? Cells.INFINITE : value;
  }

  private static boolean isDigits(String cell) {
    for (int i = 0; i < cell.length(); i++) {
      if (cell.charAt(i) < '0' || cell.charAt(i) > '9') {
        return false;
      }
    }
    return !cell.isEmpty();
  }

  /** Accountants write −5 as (5) or 5-. */
  private static String signFirst(String text) {
    if (text.startsWith("(") && text.endsWith(")")) {
      return "-" + text.substring(1, text.length() - 1);
    }
    return text.endsWith("-") ? "-" + text.substring(0, text.length() - 1) : text;
  }

  /** Not Unicode's compatibility mapping, which would turn 10² into 102. */
  private static String asciiForms(String text) {
    char[] chars = text.toCharArray();
    for (int i = 0; i < chars.length; i++) {
      char c = chars[i];
      if (c >= '！' && c <= '～') {
        chars[i] = (char) (c - '！' + '!');
      } else if (c == '−' || c == '–') {
        chars[i] = '-';
      } else if (Character.isSpaceChar(c)) {
        chars[i] = ' ';
      }
    }
    return new String(chars);
  }
}
