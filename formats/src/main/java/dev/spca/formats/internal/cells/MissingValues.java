package dev.spca.formats.internal.cells;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** The codes and words that --missing gives. A code matches by value, so -9999 is -9999.0 too. */
public final class MissingValues {
  private final Set<String> words;
  private final double[] codes;

  public MissingValues(List<String> given) {
    words = given.stream().map(MissingValues::fold).collect(Collectors.toUnmodifiableSet());
    codes =
        given.stream()
            .mapToDouble(DecimalMark.POINT::read)
            .filter(Cells::numeric)
            // A file of 32-bit numbers holds the code rounded.
            .flatMap(code -> DoubleStream.of(code, (float) code))
            .filter(Double::isFinite)
            .distinct()
            .toArray();
  }

  public boolean isWord(String cell) {
    return !words.isEmpty() && words.contains(fold(cell));
  }

  /** As {@link Cells#number}, but NaN for a code or a word. */
  public double number(Cells cells, int index) {
    double value = cells.number(index);
    return isCode(value) || (Double.isInfinite(value) && isWord(cells.text(index)))
        ? Double.NaN
        : value;
  }

  /** Puts NaN in place of each code. */
  public void clearCodes(double[] values) {
    for (double code : codes) {
      for (int j = 0; j < values.length; j++) {
        values[j] = values[j] == code ? Double.NaN : values[j];
      }
    }
  }

  private boolean isCode(double value) {
    for (double code : codes) {
      if (value == code) {
        return true;
      }
    }
    return false;
  }

  private static String fold(String word) {
    return Texts.composed(Texts.trim(word)).toLowerCase(Locale.ROOT);
  }
}
