package dev.spca.formats.internal.cells;

import java.util.Locale;

/** Truth values as spreadsheets, databases and controllers spell them. */
public final class Booleans {
  private Booleans() {}

  /** 1, 0, or {@link Cells#TEXT} if the trimmed cell is neither true nor false. */
  public static double read(String cell) {
    return switch (cell.toLowerCase(Locale.ROOT)) {
      case "true", "t", "yes", "on", "wahr", "vrai" -> 1;
      case "false", "f", "no", "off", "falsch", "faux" -> 0;
      default -> Cells.TEXT;
    };
  }
}
