package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.DelimitedCells;
import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds what separates a file's cells: the mark that leaves most of its bytes in numbers. */
final class Delimiters {
  /** In order of preference, which decides ties. */
  private static final List<Character> CANDIDATES = List.of('\t', ';', '|', ',', ' ');

  private static final Pattern DECLARATION = Pattern.compile("(?i)\"?sep=(\\p{Punct}|\t| )\"?");

  /** Splitting at white space loses the empty cells between tabs, so it must gain something. */
  private static final double WEIGHT_OF_SPACES = 0.9;

  /** Spaces also stand inside dates and names, so beside text they must gain much more. */
  private static final double WEIGHT_OF_SPACES_BESIDE_TEXT = 0.3;

  private Delimiters() {}

  /** Takes Excel's {@code sep=;} line off the file, and returns the delimiter if it is known. */
  static @Nullable Character declared(Lines lines, TableFile input) throws IOException {
    Character given = input.options().overrides().delimiter();
    for (Line line : lines.head(1).content()) {
      Matcher declaration = DECLARATION.matcher(line.text());
      if (declaration.matches()) {
        lines.skipTo(line.number() + 1);
        return given != null ? given : Character.valueOf(declaration.group(1).charAt(0));
      }
    }
    return given;
  }

  static char detect(List<Line> lines) {
    char best = ',';
    double bestScore = 0;
    for (char candidate : CANDIDATES) {
      double score =
          lines.stream().anyMatch(line -> has(line, candidate)) ? score(lines, candidate) : 0;
      if (score > bestScore) {
        best = candidate;
        bestScore = score;
      }
    }
    return best;
  }

  private static boolean has(Line line, char delimiter) {
    for (byte mark : line.bytes()) {
      if (DelimitedCells.separates(mark, delimiter)) {
        return true;
      }
    }
    return false;
  }

  private static double score(List<Line> lines, char delimiter) {
    List<SplitLine> rows = SplitLine.all(lines, delimiter);
    int size = SplitLine.commonSize(rows);
    double score = 0;
    for (SplitLine row : rows) {
      if (size > 1 && row.size() == size) {
        double weight = 1;
        if (delimiter == DelimitedCells.WHITESPACE) {
          weight = row.texts() > 0 ? WEIGHT_OF_SPACES_BESIDE_TEXT : WEIGHT_OF_SPACES;
        }
        for (int j = 0; j < size; j++) {
          if (row.spelling(j).isNumber()) {
            score += row.cell(j).length() * weight;
          }
        }
      }
    }
    return score;
  }

  /** Roughly the cells of a line, before its delimiter is known. */
  static int mostCells(Line line) {
    int[] runs = new int[128];
    byte before = 0;
    for (byte mark : line.bytes()) {
      if (mark >= 0 && (mark != ' ' || before != ' ')) {
        runs[mark]++;
      }
      before = mark;
    }
    return 1 + ",;\t| ".chars().map(mark -> runs[mark]).max().orElse(0);
  }
}
