package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.DelimitedCells;
import dev.spca.formats.internal.cells.Texts;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;

/** Reads a file with a line for each feature, by turning it over. */
final class Transposition {
  private static final int LOOK = 128;

  /** What STAR and HTSeq call the reads that they gave to no gene. */
  private static final Pattern ALIGNER_SUMMARY =
      Pattern.compile(
          "N_(unmapped|multimapping|noFeature|ambiguous)|__(no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique)");

  private Transposition() {}

  static Table open(Lines lines, TableFile input) throws IOException {
    Character declared = Delimiters.declared(lines, input);
    List<Line> head = lines.head(LOOK).content();
    char delimiter = declared != null ? declared : Delimiters.detect(head);
    List<SplitLine> rows = SplitLine.all(head, delimiter);
    int size = SplitLine.commonSize(rows);
    if (size == 0) {
      throw input.invalid("found no numbers; if the file has some, give --delimiter or --encoding");
    }
    SplitLine first =
        rows.stream()
            .filter(row -> row.numbers() > row.texts() || startsTable(row, size))
            .findFirst()
            .orElseThrow();
    TableRegion.noticeSkipped(rows.subList(0, rows.indexOf(first)), input);
    lines.skipTo(first.line().number());

    Lines result = new Lines(turn(lines, first, size, delimiter, input), 1 << 30);
    result.joinQuotedLines();
    TableOptions options = input.options();
    TableOptions.Overrides given = options.overrides();
    return DelimitedTable.open(
        result,
        input.transposed(
            options.withOverrides(
                new TableOptions.Overrides(
                    separator(delimiter), given.decimal(), null, given.header(), 0))));
  }

  /** The lines from {@code first} on, which have {@code size} cells, as so many lines. */
  private static TurnedLines turn(
      Lines lines, SplitLine first, int size, char delimiter, TableFile input) throws IOException {
    char separator = separator(delimiter);
    TurnedLines turned = new TurnedLines(size);
    DelimitedCells cells = new DelimitedCells(delimiter, DecimalMark.POINT);
    int features = 0;
    for (Line line = lines.next(); line != null; line = lines.next()) {
      if (!line.isContent() || (cells.split(line.bytes()) && cells.isEmptyFrom(0))) {
        continue;
      }
      if (TableRegion.isRule(line)
          || SummaryRows.isTotal(cells.text(0))
          || ALIGNER_SUMMARY.matcher(cells.text(0)).matches()) {
        input.notice(
            "skipped line %d (%s), which is no feature"
                .formatted(line.number(), Texts.quote(line.text())));
        continue;
      }
      // R writes no name above its rows' names.
      boolean top = line.number() == first.line().number();
      int shift = top && first.size() == size - 1 && first.numbers() < first.texts() ? 1 : 0;
      if (cells.size() + shift < (top ? size - 1 : size) || !cells.isEmptyFrom(size)) {
        throw input.invalid(
            "line %d has %d cells, not %d; to be transposed, all lines must be as long"
                .formatted(line.number(), cells.size(), size));
      }
      if (!line.isUtf8()) {
        input.noticeEncoding(line);
      }
      for (int j = 0; j < size; j++) {
        turned.append(
            j,
            (features > 0 ? String.valueOf(separator) : "")
                + quoted(
                    j < shift || j - shift >= cells.size() ? "" : cells.text(j - shift),
                    separator));
      }
      input.requireColumns(++features);
    }
    return turned;
  }

  /** Spaces could not set off an empty cell. */
  private static char separator(char delimiter) {
    return delimiter == DelimitedCells.WHITESPACE ? '\t' : delimiter;
  }

  private static boolean startsTable(SplitLine row, int size) {
    return (row.size() == size && row.numbers() > 0)
        || (row.size() >= size - 1 && row.filledSize() <= size && 2 * row.texts() >= size);
  }

  private static String quoted(String cell, char separator) {
    boolean plain =
        cell.indexOf(separator) < 0
            && cell.indexOf('"') < 0
            && cell.indexOf('\n') < 0
            && !cell.startsWith("#");
    return plain ? cell : '"' + cell.replace("\"", "\"\"") + '"';
  }
}
