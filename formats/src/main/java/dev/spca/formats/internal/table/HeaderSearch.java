package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.DelimitedCells;
import dev.spca.formats.internal.cells.NameIndex;
import dev.spca.formats.internal.survey.ColumnNames;
import dev.spca.formats.internal.survey.ColumnSurvey;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the row that names a table's columns, among titles, groups, units and comments. */
final class HeaderSearch {
  /** So many measurements are in order by chance once in 20,000 rows. */
  private static final int SURELY_ORDERED = 8;

  private final List<SplitLine> rows;
  private final int size;
  private final char delimiter;
  private final TableFile input;
  private final List<SplitLine> data;
  private final int filledWidth;
  private final int[] numeric;

  /** Searches above the rows of numbers that have {@code size} cells. */
  HeaderSearch(List<SplitLine> rows, int size, char delimiter, TableFile input) {
    this.rows = rows;
    this.size = size;
    this.delimiter = delimiter;
    this.input = input;
    data = rows.stream().filter(row -> row.size() == size && row.numbers() > 0).toList();
    filledWidth = data.stream().mapToInt(SplitLine::filledSize).max().orElseThrow();
    numeric = IntStream.range(0, size).filter(j -> Column.of(data, j).isNumeric()).toArray();
  }

  /** The rows' width without the columns at the end that are always empty. */
  int filledWidth() {
    return filledWidth;
  }

  /** Where the data starts if there is no header. */
  int firstDataRow() {
    return indexOf(row -> (fits(row) && row.numbers() > 0) || row.numbers() > row.texts());
  }

  /** The header, with an empty name before it if it leaves out the rows' labels; or null. */
  @Nullable SplitLine find(List<Line> lines) {
    Boolean given = input.options().overrides().header();
    if (Boolean.FALSE.equals(given)) {
      return null;
    }
    SplitLine header = inWords();
    if (header != null) {
      return header;
    }
    int start = firstDataRow();
    SplitLine first = rows.get(start);
    header = inComment(lines, first);
    if (header != null) {
      return header;
    }
    if (fits(first) && given == null && namesByNumbers(first)) {
      input.notice(
          "line %d is taken for the columns' names; if it is data, give --header no"
              .formatted(first.line().number()));
      return first;
    }
    if (start > 0) {
      refuseMismatch(rows.get(start - 1), first);
    }
    return given != null ? first : null;
  }

  private @Nullable SplitLine inWords() {
    int end = indexOf(row -> fits(row) && 2 * among(row, Spelling::isNumber) > numeric.length);
    SplitLine best = null;
    long previousLine = 0;
    for (SplitLine row : rows.subList(0, end)) {
      SplitLine candidate = asHeader(row);
      // What a blank line parts from a later candidate is a title.
      boolean parted = row.line().number() > previousLine + 1;
      if (candidate != null && (best == null || isBetter(candidate, best, parted))) {
        best = candidate;
      }
      previousLine = row.line().number();
    }
    return best;
  }

  /** Units below the names do not beat them; names do beat the few groups above them. */
  private boolean isBetter(SplitLine later, SplitLine earlier, boolean parted) {
    long gain = flagged(later) - flagged(earlier);
    if (gain != 0) {
      return gain > 0;
    }
    long now = distinctNames(later);
    long before = distinctNames(earlier);
    return parted ? now >= before : 2 * now >= 3 * before;
  }

  private @Nullable SplitLine asHeader(SplitLine row) {
    SplitLine aligned = fits(row) ? row : omitsLabels(row) ? row.shifted() : null;
    if (aligned == null) {
      return null;
    }
    int words = among(aligned, spelling -> spelling == Spelling.TEXT);
    if (words > 0) {
      words += among(aligned, spelling -> spelling == Spelling.STATUS);
    }
    boolean besideIndex = aligned.cell(0).isEmpty() && words == numeric.length - 1 && words > 0;
    boolean named = 2 * words > numeric.length || besideIndex;
    return named || (numeric.length == 0 && aligned.numbers() == 0) ? aligned : null;
  }

  /** R writes no name above its rows' names. */
  private boolean omitsLabels(SplitLine row) {
    Column labels = Column.of(data, 0);
    if (row.size() != filledWidth - 1 || !labels.couldLabelRows()) {
      return false;
    }
    // Between commas, one cell too many is more often a split 1,234.5, and R quotes its names.
    if (delimiter == ',' && !data.get(0).firstQuoted()) {
      return false;
    }
    boolean namesTheDates = labels.isDateOrTime() && ColumnNames.TIME.matches(row.cell(0));
    return !namesTheDates || Column.of(data, 1).isText();
  }

  /** NumPy writes its header as a comment. */
  private @Nullable SplitLine inComment(List<Line> lines, SplitLine first) {
    return lines.stream()
        .filter(line -> line.number() == first.line().number() - 1 && line.isComment())
        .map(line -> Line.of(line.text().replaceFirst("^\\s*#+ *", ""), line.number()))
        .map(line -> SplitLine.of(line, delimiter))
        .filter(row -> fits(row) && asHeader(row) != null)
        .findFirst()
        .orElse(null);
  }

  /** Wavelengths, years, or the 0, 1, 2 that pandas gives to columns without names. */
  private boolean namesByNumbers(SplitLine first) {
    List<SplitLine> rest = data.stream().filter(row -> !row.equals(first)).toList();
    if (rest.size() < 2) {
      return false;
    }
    Column labels = Column.of(rest, 0);
    boolean namesDates =
        labels.isDateOrTime()
            && first.spelling(0) == Spelling.TEXT
            && first.cell(0).chars().noneMatch(Character::isDigit);
    if (namesDates || (first.cell(0).isEmpty() && labels.couldLabelRows())) {
      return true;
    }
    if (IntStream.range(0, size).anyMatch(j -> isFlaggedName(first, j))) {
      return true;
    }
    double[] values = numbersOf(first);
    if (values.length >= SURELY_ORDERED
        && isOrdered(first)
        && SpectralAxes.isAxis(rest.get(0), rest.subList(1, rest.size()))) {
      return true;
    }
    boolean whole = among(first, spelling -> spelling == Spelling.WHOLE) == values.length;
    if (among(first, spelling -> spelling == Spelling.TEXT) > 0) {
      return ColumnSurvey.rises(values) && (whole || values.length >= SURELY_ORDERED);
    }
    if (values.length >= SURELY_ORDERED && isOrdered(first)) {
      return rest.stream().noneMatch(this::isOrdered);
    }
    return whole
        && (values.length > 2 || (values.length == 2 && values[0] == 0 && values[1] == 1))
        && ColumnSurvey.isEvenlySpaced(values)
        && rest.stream().noneMatch(row -> among(row, s -> s == Spelling.WHOLE) == values.length);
  }

  private boolean isFlaggedName(SplitLine row, int column) {
    return row.spelling(column) == Spelling.TEXT
        && input.options().namedColumns().stream().anyMatch(row.cell(column)::equalsIgnoreCase);
  }

  private void refuseMismatch(SplitLine above, SplitLine first) {
    boolean adjacent = above.line().number() + 1 == first.line().number();
    if (above.texts() > 1 && (adjacent || delimiter != DelimitedCells.WHITESPACE)) {
      throw input.doubt(
          ("line %d has %d names, but the rows have %d values; name every column, and quote names"
                  + " and numbers that hold the delimiter; if that line is a title, give --header no")
              .formatted(above.line().number(), above.texts() + above.numbers(), filledWidth));
    }
  }

  private boolean fits(SplitLine row) {
    return row.size() >= filledWidth && row.filledSize() <= size;
  }

  private boolean isOrdered(SplitLine row) {
    double[] values = numbersOf(row);
    return ColumnSurvey.rises(values) || ColumnSurvey.falls(values);
  }

  private double[] numbersOf(SplitLine row) {
    return Arrays.stream(row.values(numeric)).filter(value -> !Double.isNaN(value)).toArray();
  }

  /** How many of the row's cells in numeric columns are spelled so. */
  private int among(SplitLine row, Predicate<Spelling> wanted) {
    return (int) Arrays.stream(numeric).mapToObj(row::spelling).filter(wanted).count();
  }

  private long flagged(SplitLine row) {
    NameIndex index = new NameIndex(row.cells());
    return input.options().namedColumns().stream().filter(name -> index.find(name) >= 0).count();
  }

  private static long distinctNames(SplitLine row) {
    return row.cells().stream().filter(cell -> !cell.isEmpty()).distinct().count();
  }

  private int indexOf(Predicate<SplitLine> wanted) {
    return (int) rows.stream().takeWhile(wanted.negate()).count();
  }
}
