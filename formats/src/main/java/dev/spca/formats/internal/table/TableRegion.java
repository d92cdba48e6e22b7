package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.MissingValues;
import dev.spca.formats.internal.cells.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where a table lies among a file's first lines.
 *
 * @param header the names of the columns, if there are any
 * @param firstLine the number of the first line below the titles, the header and any units
 * @param body the rows from there on that have the table's width
 * @param regular whether nothing but a header stands above the body, and nothing else among it
 */
record TableRegion(
    int width, @Nullable SplitLine header, long firstLine, List<SplitLine> body, boolean regular) {
  private static final int MAX_UNIT_ROWS = 2;
  private static final Pattern RULE = Pattern.compile("[,;\"\\s]*-[-,;|\"\\s]*");

  static TableRegion of(Lines.Head head, char delimiter, TableFile input) {
    MissingValues missing = new MissingValues(input.options().samples().fields().missing());
    List<SplitLine> rows =
        SplitLine.all(head.content(), delimiter).stream().map(row -> row.without(missing)).toList();
    int size = SplitLine.commonSize(rows);
    if (size == 0) {
      throw input.doubt(withoutNumbers(rows));
    }
    HeaderSearch search = new HeaderSearch(rows, size, delimiter, input);
    SplitLine header = search.find(head.lines());
    int start = search.firstDataRow();
    int width = search.filledWidth();
    if (header != null) {
      width = Math.max(width, header.filledSize());
      start = belowHeader(rows, header, width);
    }
    if (start == rows.size()) {
      throw input.doubt("there are no rows below the header");
    }
    long firstLine = rows.get(start).line().number();
    List<SplitLine> above = new ArrayList<>(rows.subList(0, start));
    above.removeIf(row -> header != null && row.line().number() == header.line().number());
    noticeSkipped(above, input);

    int columns = width;
    List<SplitLine> body =
        rows.subList(start, rows.size()).stream()
            .filter(row -> row.size() >= columns && row.filledSize() <= columns)
            .toList();
    // Oversized rows are not among the rows, but they are set aside rather than skipped.
    long top = header != null ? header.line().number() : 0;
    for (Line line : head.content()) {
      if (line.oversized() && line.number() < firstLine) {
        if (header == null || line.number() < top) {
          throw input.invalid(
              "line " + line.number() + " is " + input.options().samples().tooLarge());
        }
        firstLine = line.number();
      }
    }
    boolean regular = above.isEmpty() && body.size() == rows.size() - start;
    return new TableRegion(width, header, firstLine, body, regular);
  }

  /** Passes over the units, or the second axis of spectra, that may follow a header. */
  private static int belowHeader(List<SplitLine> rows, SplitLine header, int width) {
    int start = 0;
    while (start < rows.size() && rows.get(start).line().number() <= header.line().number()) {
      start++;
    }
    int last = Math.min(start + MAX_UNIT_ROWS, rows.size() - 1);
    while (start < last && isUnits(rows.get(start), rows.subList(last, rows.size()), width)) {
      start++;
    }
    boolean axis =
        start < rows.size()
            && SpectralAxes.isAxis(rows.get(start), rows.subList(start + 1, rows.size()));
    return axis ? start + 1 : start;
  }

  /** Dashes; or no numbers, and text where later rows have numbers. A row of gaps is not one. */
  private static boolean isUnits(SplitLine row, List<SplitLine> later, int width) {
    if (isRule(row.line())) {
      return true;
    }
    return row.numbers() == 0
        && IntStream.range(0, width)
            .anyMatch(j -> row.spelling(j) == Spelling.TEXT && Column.of(later, j).isNumeric());
  }

  /** Whether it is all dashes, as an underline and the units of pure numbers are. */
  static boolean isRule(Line line) {
    return line.firstMark() < '0' && RULE.matcher(line.text()).matches();
  }

  static void noticeSkipped(List<SplitLine> skipped, TableFile input) {
    if (!skipped.isEmpty()) {
      Line first = skipped.get(0).line();
      String more = skipped.size() > 1 ? " and " + (skipped.size() - 1) + " more" : "";
      input.notice(
          "skipped line %d (%s)%s above the data"
              .formatted(first.number(), Texts.quote(first.text()), more));
    }
  }

  private static String withoutNumbers(List<SplitLine> rows) {
    if (rows.isEmpty()) {
      return "the file is empty";
    }
    if (rows.size() == 1) {
      return "there are no rows below the header";
    }
    Line example = rows.get(1).line();
    return "found no columns of numbers; line %d is %s; if that is a row, give --delimiter or --encoding"
        .formatted(example.number(), Texts.quote(example.text()));
  }
}
