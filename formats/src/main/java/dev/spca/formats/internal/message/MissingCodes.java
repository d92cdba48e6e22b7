package dev.spca.formats.internal.message;

import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.DecimalMark;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** The codes and words of {@code --missing}. A code matches by value, a word in any letter case. */
final class MissingCodes {
  private final Set<String> words = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
  private final double[] codes;

  MissingCodes(List<String> given) {
    words.addAll(given);
    codes = given.stream().mapToDouble(DecimalMark.POINT::read).filter(Cells::numeric).toArray();
  }

  boolean matches(Cells cells, int index) {
    if (words.isEmpty()) {
      return false;
    }
    double number = cells.number(index);
    for (double code : codes) {
      if (number == code) {
        return true;
      }
    }
    return number == Cells.TEXT && words.contains(cells.text(index));
  }

  /** The same cells, with those that match as missing values. */
  Cells applyTo(Cells cells) {
    return words.isEmpty()
        ? cells
        : new RereadCells(cells, i -> matches(cells, i) ? Double.NaN : cells.number(i));
  }
}
