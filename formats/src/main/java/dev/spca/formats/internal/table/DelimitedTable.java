package dev.spca.formats.internal.table;

import dev.spca.core.internal.model.Rows;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.Booleans;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.ColumnSlots;
import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.DelimitedCells;
import dev.spca.formats.internal.cells.MissingValues;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.cells.Words;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.Parsed;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rows of a file whose cells are separated by commas, semicolons, tabs or spaces. */
final class DelimitedTable implements Table {
  private final Lines lines;
  private final TableFile input;
  private final Layout layout;
  private final DelimitedCells cells;
  private final int[] sources;
  private final ColumnSlots places;
  private final SampleMaker maker;
  private final MissingValues missing;
  private final boolean[] booleans;
  private final boolean[] empty;
  private final SummaryRows summaries;
  private final Set<String> titles;
  private Optional<DecimalMark> mark;
  private boolean anyEmpty;
  private @Nullable Line last;

  private DelimitedTable(Lines lines, TableFile input, Layout layout, Set<String> titles) {
    this.titles = titles;
    this.lines = lines;
    this.input = input;
    this.layout = layout;
    mark = layout.mark();
    cells = new DelimitedCells(layout.delimiter(), mark.orElse(DecimalMark.POINT));
    sources = layout.features().sources();
    places = new ColumnSlots(layout.names().size(), sources);
    empty = new boolean[places.columns()];
    layout.emptyColumns().forEach(column -> empty[column] = true);
    anyEmpty = !layout.emptyColumns().isEmpty();
    boolean positional = features().equals(Rows.positionalNames(sources.length));
    List<String> sampleNames =
        layout.outline().header() == null && positional ? List.of() : features();
    maker =
        new SampleMaker(
            layout.mapping(), layout.features(), sampleNames, layout.timeSpelling(), input);
    missing = new MissingValues(input.options().samples().fields().missing());
    booleans = new boolean[places.columns()];
    layout.booleanColumns().forEach(column -> booleans[column] = true);
    summaries = new SummaryRows(lines, places, sources.length);
  }

  static Table open(Lines lines, TableFile input) throws IOException {
    Character declared = Delimiters.declared(lines, input);
    Layout layout =
        Lookahead.conclude(
            lines,
            input,
            (head, tentative) ->
                Layout.of(
                    head,
                    declared != null ? declared : Delimiters.detect(head.content()),
                    tentative),
            Layout::settled);
    Set<String> titles =
        lines.head(1).lines().stream()
            .filter(line -> line.number() < layout.outline().firstLine())
            .map(Line::text)
            .collect(Collectors.toSet());
    lines.skipTo(layout.outline().firstLine());
    return FirstSampleTable.around(new DelimitedTable(lines, input, layout, titles), input);
  }

  @Override
  public List<String> features() {
    return layout.features().names();
  }

  @Override
  public boolean isNamed() {
    return layout.outline().header() != null
        || !layout.names().equals(Rows.positionalNames(places.columns()));
  }

  @Override
  public List<String> labelNames() {
    return layout.labels().names();
  }

  @Override
  public List<String> labels() {
    int[] columns = layout.labels().sources();
    if (last != null && !Arrays.stream(columns).allMatch(cells::isUtf8)) {
      input.noticeEncoding(last);
    }
    return Arrays.stream(columns).mapToObj(cells::text).toList();
  }

  @Override
  public @Nullable Parsed next() throws IOException {
    for (Line line = lines.next(); line != null; line = lines.next()) {
      Parsed row = line.isBlank() || skipsComment(line) ? null : read(line);
      if (row != null) {
        last = line;
        return row;
      }
    }
    maker.finish();
    return null;
  }

  private boolean skipsComment(Line line) {
    if (!line.isComment()) {
      return false;
    }
    if ((layout.key() == 0 || layout.mapping().isNamePart(0))
        && cells.split(line.bytes())
        && cells.size() == places.columns()) {
      return cells.text(0).startsWith("# ");
    }
    input.notice("comments", "skipped comments among the rows, from line " + line.number());
    return true;
  }

  private @Nullable Parsed read(Line line) throws IOException {
    if (line.oversized()) {
      return input.reject(line, RejectionCause.TOO_LARGE, input.options().samples().tooLarge());
    }
    double[] values = new double[sources.length];
    if (mark.isEmpty() && mayHoldMark(line.bytes())) {
      decideMark(line);
    }
    boolean plain =
        !line.quoted()
            && !anyEmpty
            && mark.orElse(DecimalMark.POINT).symbol() != layout.delimiter()
            && cells.readPlain(line.bytes(), places, values);
    if (!plain) {
      if (!cells.split(line.bytes())) {
        return input.reject(line, RejectionCause.MALFORMED, "a quote is never closed");
      }
      if (cells.isEmptyFrom(0) || repeatsHeader(line) || repeatsTitle(line)) {
        return null;
      }
      if (cells.size() < places.columns() || !cells.isEmptyFrom(places.columns())) {
        // With a cell lost or gained, only a key in the first column is still where it belongs.
        String key =
            Arrays.equals(layout.mapping().keyParts(), new int[] {0}) && cells.size() > 1
                ? key(line)
                : Parsed.DEFAULT_KEY;
        return input
            .envelope(input.faultOfKey(key) == null ? key : Parsed.DEFAULT_KEY, line)
            .rejectWidth(places.columns(), cells.size());
      }
    }
    if (maker.leavesOut(cells)) {
      return null;
    }
    String key = layout.key() < 0 ? Parsed.DEFAULT_KEY : key(line);
    String fault = layout.key() < 0 ? null : input.faultOfKey(key);
    if (fault != null) {
      return input.reject(line, RejectionCause.BAD_KEY, fault);
    }
    Envelope envelope = input.envelope(key, line);
    int bad = plain ? -1 : readEachCell(line, values);
    if (bad >= 0) {
      return envelope.rejectCell(layout.names().get(bad), cells, bad);
    }
    missing.clearCodes(values);
    // A reading may be called "total" or "max".
    if (!maker.namesReadings() && summaries.isSummary(cells, values)) {
      return envelope.reject(RejectionCause.MALFORMED, "it looks like a summary of the rows above");
    }
    watchTextColumns(line);
    if (maker.namesReadings() && !line.isUtf8()) {
      input.noticeEncoding(line);
    }
    return maker.make(envelope, cells, values);
  }

  /** Returns the first column that is bad, or −1. */
  private int readEachCell(Line line, double[] values) {
    boolean stillEmpty = false;
    for (int j = 0; j < values.length; j++) {
      int column = sources[j];
      double value = missing.number(cells, column);
      if (booleans[column] && value == Cells.TEXT) {
        value = Booleans.read(cells.text(column));
      }
      if (empty[column] && value == Cells.TEXT) {
        String name = layout.names().get(column);
        input.notice(
            name,
            "the column %s has had no number, and its text from line %d on counts as missing"
                .formatted(Texts.quote(name), line.number()));
        value = Double.NaN;
      }
      if (!Cells.usable(value)) {
        return column;
      }
      empty[column] &= Double.isNaN(value);
      stillEmpty |= empty[column];
      values[j] = value;
    }
    anyEmpty = stillEmpty;
    return -1;
  }

  private String key(Line line) {
    if (!cells.isUtf8(layout.key())) {
      input.noticeEncoding(line);
    }
    return layout.mapping().keyOf(cells);
  }

  /** In a file that began with whole numbers, the first lines that have a mark decide. */
  private void decideMark(Line line) throws IOException {
    if (!cells.split(line.bytes())
        || cells.size() < places.columns()
        || Arrays.stream(sources).noneMatch(cells::hasMark)) {
      return;
    }
    mark =
        DecimalEvidence.isConclusive(featuresIn(Stream.of(line)))
            ? decide(Stream.of(line))
            : Lookahead.conclude(
                lines,
                input,
                (head, unused) -> decide(Stream.concat(Stream.of(line), head.content().stream())),
                decided -> false);
    mark.ifPresent(cells::use);
  }

  /** A file of whole numbers never settles its mark, and should not pay for that on each line. */
  private boolean mayHoldMark(byte[] line) {
    return Words.holdsEither(line, '.', layout.delimiter() == ',' ? '"' : ',');
  }

  private Optional<DecimalMark> decide(Stream<Line> seen) {
    return DecimalEvidence.decide(featuresIn(seen), layout.delimiter(), input);
  }

  private List<Column> featuresIn(Stream<Line> seen) {
    List<SplitLine> rows = SplitLine.all(seen.toList(), layout.delimiter());
    return Arrays.stream(sources).mapToObj(j -> Column.of(rows, j)).toList();
  }

  /** Tools that print a page at a time repeat what stands above their header. */
  private boolean repeatsTitle(Line line) {
    boolean repeats = cells.size() != places.columns() && titles.contains(line.text());
    if (repeats) {
      input.notice("title", "skipped a repeat of the title at line " + line.number());
    }
    return repeats;
  }

  /** Files joined end to end repeat their header. */
  private boolean repeatsHeader(Line line) {
    SplitLine header = layout.outline().header();
    if (header == null || cells.size() < places.columns()) {
      return false;
    }
    int probe = sources[0];
    double first = cells.number(probe);
    if (Cells.numeric(first)
        || (Double.isNaN(first) && !cells.text(probe).equals(header.cell(probe)))) {
      return false;
    }
    List<String> texts = cells.texts();
    Set<String> names = new HashSet<>(header.cells());
    long shared = texts.stream().filter(text -> !text.isEmpty() && names.contains(text)).count();
    if (2 * shared <= places.columns()) {
      return false;
    }
    if (!IntStream.range(0, places.columns()).allMatch(j -> texts.get(j).equals(header.cell(j)))) {
      throw input.invalid(
          "line %d is a header with other columns, or in another order; split the file there"
              .formatted(line.number()));
    }
    input.notice("header", "skipped a repeat of the header at line " + line.number());
    return true;
  }

  private void watchTextColumns(Line line) {
    for (int column : layout.textColumns()) {
      if (cells.isPlainNumber(column) && input.isNews(layout.names().get(column))) {
        String name = layout.names().get(column);
        input.notice(
            name,
            "the column %s was left out as text, but has a number at line %d; to use it, empty its text cells"
                .formatted(Texts.quote(name), line.number()));
      }
    }
  }
}
