package dev.spca.formats.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.formats.internal.cells.Booleans;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.NumberScanner;
import dev.spca.formats.internal.survey.ColumnSurvey;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.stream.IntStream;

/** What the first rows show of one column. */
record Column(List<String> cells, List<Spelling> spellings) {

  static Column of(List<SplitLine> rows, int index) {
    return new Column(
        rows.stream().map(row -> row.cell(index)).toList(),
        rows.stream().map(row -> row.spelling(index)).toList());
  }

  int count(Spelling spelling) {
    return Collections.frequency(spellings, spelling);
  }

  int numbers() {
    return spellings.size()
        - count(Spelling.TEXT)
        - count(Spelling.MISSING)
        - count(Spelling.STATUS);
  }

  boolean isText() {
    return count(Spelling.TEXT) > numbers();
  }

  /** Whether it is mostly text, counting numbers that have the other mark. */
  boolean isTextWith(DecimalMark mark) {
    int foreign = count(foreignTo(mark));
    return count(Spelling.TEXT) + foreign > numbers() - foreign;
  }

  String exampleOfTextWith(DecimalMark mark) {
    if (isText()) {
      return example(Spelling.TEXT);
    }
    return example(numbers() > 0 ? foreignTo(mark) : Spelling.STATUS);
  }

  private static Spelling foreignTo(DecimalMark mark) {
    return mark == DecimalMark.POINT ? Spelling.COMMA : Spelling.POINT;
  }

  /** Whether it has text, and all of that is true or false. */
  boolean isBoolean() {
    return count(Spelling.TEXT) > 0
        && IntStream.range(0, cells.size())
            .filter(i -> spellings.get(i) == Spelling.TEXT)
            .allMatch(i -> Booleans.read(cells.get(i)) != Cells.TEXT);
  }

  boolean isNumeric() {
    return numbers() > 0 && !isText();
  }

  boolean isDateOrTime() {
    return 2 * cells.stream().filter(ColumnSurvey::isDateOrTime).count() > cells.size();
  }

  /** The first cell that is spelled so, or an empty one. */
  String example(Spelling spelling) {
    int first = spellings.indexOf(spelling);
    return first < 0 ? "" : cells.get(first);
  }

  double[] values(DecimalMark mark) {
    NumberScanner scanner = new NumberScanner(mark);
    double[] values = new double[cells.size()];
    for (int i = 0; i < values.length; i++) {
      byte[] cell = cells.get(i).getBytes(UTF_8);
      boolean plain = scanner.scan(cell, 0, cell.length) == cell.length;
      values[i] = plain ? scanner.value() : mark.read(cells.get(i));
    }
    return values;
  }

  /** Whether it could be the rows' labels: all different, and text or rising whole numbers. */
  boolean couldLabelRows() {
    if (cells.contains("") || new HashSet<>(cells).size() < cells.size()) {
      return false;
    }
    return isText()
        || (count(Spelling.WHOLE) == cells.size() && ColumnSurvey.rises(values(DecimalMark.POINT)));
  }
}
