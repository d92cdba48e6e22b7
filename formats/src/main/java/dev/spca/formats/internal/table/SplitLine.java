package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.DelimitedCells;
import dev.spca.formats.internal.cells.MissingValues;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One of the first lines, split for a close look. */
record SplitLine(Line line, List<String> cells, List<Spelling> spellings, boolean firstQuoted) {

  static SplitLine of(Line line, char delimiter) {
    DelimitedCells cells = new DelimitedCells(delimiter, DecimalMark.POINT);
    cells.split(line.bytes());
    List<Spelling> spellings =
        IntStream.range(0, cells.size()).mapToObj(i -> Spelling.of(cells, i)).toList();
    return new SplitLine(line, cells.texts(), spellings, cells.isQuoted(0));
  }

  /** The lines that have anything in their cells. */
  static List<SplitLine> all(List<Line> lines, char delimiter) {
    return lines.stream()
        .filter(line -> !line.oversized())
        .map(line -> of(line, delimiter))
        .filter(row -> row.filledSize() > 0)
        .toList();
  }

  /** The size of the rows that hold most of the numbers; 0 if there are no numbers. */
  static int commonSize(List<SplitLine> rows) {
    // A size's first row barely counts, so that one long bad line cannot outweigh the table.
    Map<Integer, Double> weights = new LinkedHashMap<>();
    for (SplitLine row : rows) {
      int numbers = row.numbers();
      if (numbers > 0) {
        weights.compute(row.size(), (size, sum) -> sum == null ? 1e-6 * numbers : sum + numbers);
      }
    }
    return weights.entrySet().stream()
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .orElse(0);
  }

  int size() {
    return cells.size();
  }

  /** The size without the empty cells at the end. */
  int filledSize() {
    int size = size();
    while (size > 0 && cells.get(size - 1).isEmpty()) {
      size--;
    }
    return size;
  }

  String cell(int column) {
    return column < size() ? cells.get(column) : "";
  }

  Spelling spelling(int column) {
    return column < size() ? spellings.get(column) : Spelling.MISSING;
  }

  int numbers() {
    return (int) spellings.stream().filter(Spelling::isNumber).count();
  }

  int texts() {
    return Collections.frequency(spellings, Spelling.TEXT);
  }

  /** The numbers in these columns, each read with the mark that it shows; NaN for other cells. */
  double[] values(int[] columns) {
    return Arrays.stream(columns)
        .mapToDouble(j -> spelling(j).isNumber() ? markOf(cell(j)).read(cell(j)) : Double.NaN)
        .toArray();
  }

  private static DecimalMark markOf(String cell) {
    return cell.lastIndexOf(',') > cell.lastIndexOf('.') ? DecimalMark.COMMA : DecimalMark.POINT;
  }

  /** The same row, in which the words of --missing are not text. */
  SplitLine without(MissingValues missing) {
    List<Spelling> marked =
        IntStream.range(0, size())
            .mapToObj(
                j ->
                    spelling(j) == Spelling.TEXT && missing.isWord(cell(j))
                        ? Spelling.STATUS
                        : spelling(j))
            .toList();
    return new SplitLine(line, cells, marked, firstQuoted);
  }

  /** The same row with an empty cell before it. */
  SplitLine shifted() {
    return new SplitLine(
        line,
        Stream.concat(Stream.of(""), cells.stream()).toList(),
        Stream.concat(Stream.of(Spelling.MISSING), spellings.stream()).toList(),
        false);
  }
}
