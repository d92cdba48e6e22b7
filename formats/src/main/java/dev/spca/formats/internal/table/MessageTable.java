package dev.spca.formats.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.internal.model.Rows;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.CellKind;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.NameIndex;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.input.LeftOutFields;
import dev.spca.formats.internal.input.MessageMemories;
import dev.spca.formats.internal.message.DecodingReport;
import dev.spca.formats.internal.message.Fields;
import dev.spca.formats.internal.message.JsonDecoder;
import dev.spca.formats.internal.message.LineProtocol;
import dev.spca.formats.internal.message.MessageReader;
import dev.spca.formats.internal.sample.BadMessage;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.survey.ColumnSurvey;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rows of a file that has a message on each line: JSON Lines, or line protocol. */
final class MessageTable implements Table {
  private final Lines lines;
  private final boolean lineProtocol;
  private final JsonPositions positions;
  private final List<String> labelNames;
  private final boolean settled;
  private final Sample first;
  private final MessageMemories keys;
  private final Queue<Result> ready = new ArrayDeque<>();
  private TableFile input;
  private MessageReader reader;

  private JsonDecoder json;
  private Fields current = Fields.object(0);
  private boolean ended;

  private record Result(Parsed parsed, Fields message) {}

  /** Reads the first lines twice: to learn which fields are text, and then as rows. */
  private MessageTable(Lines lines, TableFile tentative, List<Line> head, boolean lineProtocol) {
    this.lines = lines;
    this.lineProtocol = lineProtocol;
    input = tentative;
    positions = lineProtocol ? new JsonPositions(List.of(), 0) : JsonPositions.of(head, input);
    SampleOptions options = input.options().samples();
    reader = new MessageReader(options, input.options().key());
    json = new JsonDecoder(reader.verbatimFields());
    List<Parsed> decoded = decodeAll(head);
    List<String> columns = spelledAsIn(reader.report().paths(), options.columns());
    if (!columns.equals(options.columns())) {
      reader = new MessageReader(options.withColumns(columns), input.options().key());
      decoded = decodeAll(head);
    }
    LeftOutFields leftOut = reader.report().leftOut();
    keys = new MessageMemories(options, leftOut, decoded);
    List<Parsed> rows = new MessageMemories(options, leftOut, decoded).resolveAll(decoded);
    List<Sample> samples =
        rows.stream().filter(Sample.class::isInstance).map(Sample.class::cast).toList();
    // Readings may be sorted by name, so that some names come late.
    if (!options.assemblesRows()
        && !options.fields().absentIsZero()
        && rows.stream().anyMatch(MessageTable::hadItsNamesRead)) {
      requireNames();
    }
    if (samples.isEmpty() && !rows.isEmpty()) {
      Rejection rejection = (Rejection) rows.get(0);
      throw input.doubt(
          "none of the first rows is valid; line %d: %s"
              .formatted(rejection.origin().position(), rejection.reason()));
    }
    if (samples.isEmpty()) {
      throw input.doubt("the first lines have no readings that are numbers and were asked for");
    }
    first = samples.get(0);
    tellRemarks();
    warnOfClocks(samples);
    settled = leftOut.all().stream().allMatch(MessageTable::isBeyondDoubt);
    labelNames = labelsAmong(leftOut.all());
    json =
        new JsonDecoder(
            Stream.concat(reader.verbatimFields().stream(), labelNames.stream()).toList());
  }

  private List<Parsed> decodeAll(List<Line> head) {
    List<Parsed> decoded = new ArrayList<>();
    for (Line line : head) {
      boolean open = lineProtocol && LineProtocol.isOpen(line.text());
      read(
          open ? Line.of(line.text() + " \"", line.number()) : line,
          (parsed, message) -> decoded.add(parsed));
    }
    return decoded;
  }

  /** Whether the file is JSON Lines or line protocol. Refuses JSON in any other form. */
  static boolean recognises(Lines lines, TableFile input) throws IOException {
    List<Line> first = lines.head(3).content();
    JsonDecoder probe = new JsonDecoder(List.of());
    String start = first.get(0).text().strip();
    boolean anyRow = first.stream().anyMatch(line -> isMessage(decodeIfValid(line, probe)));
    if (start.equals("[") || (!anyRow && start.matches("(?s)\\{|\\[\\s*[\\[{].*"))) {
      throw input.invalid(
          "the file is one JSON document, not a row on each line; jq -c '.[]' converts an array");
    }
    boolean messages = anyRow || start.matches("(?s)\\{\\s*\".*") || isLineProtocol(first);
    if (messages && input.options().transpose()) {
      throw input.invalid("--transpose does not apply to JSON Lines or line protocol");
    }
    return messages;
  }

  /** One line could be the title of a table, such as "Run speed=5". */
  private static boolean isLineProtocol(List<Line> first) {
    return first.stream().anyMatch(line -> LineProtocol.isOpen(line.text()))
        || (2 * first.stream().filter(line -> LineProtocol.isPoint(line.text())).count()
                > first.size()
            && LineProtocol.isPoint(first.get(first.size() - 1).text()));
  }

  private static boolean isMessage(@Nullable Fields document) {
    return document != null
        && (!MessageReader.isRow(document)
            || IntStream.range(0, document.size()).anyMatch(i -> document.number(i) != Cells.TEXT));
  }

  static @Nullable Fields decodeIfValid(Line line, JsonDecoder json) {
    try {
      return line.oversized() ? null : json.decode(utf8(line));
    } catch (BadMessage e) {
      return null;
    }
  }

  private static byte[] utf8(Line line) {
    return line.isUtf8() ? line.bytes() : line.text().getBytes(UTF_8);
  }

  static Table open(Lines lines, TableFile input) throws IOException {
    boolean lineProtocol = isLineProtocol(lines.head(3).content());
    MessageTable table =
        Lookahead.conclude(
            lines,
            input,
            (head, tentative) -> new MessageTable(lines, tentative, head.content(), lineProtocol),
            tried -> tried.settled);
    table.input = input;
    return table;
  }

  private static List<String> spelledAsIn(List<String> paths, List<String> names) {
    NameIndex index = new NameIndex(paths);
    return names.stream()
        .map(name -> index.find(name) < 0 ? name : paths.get(index.find(name)))
        .toList();
  }

  private static boolean hadItsNamesRead(Parsed row) {
    return !(row instanceof Rejection rejection)
        || rejection.cause() == RejectionCause.UNKNOWN_FEATURE;
  }

  private void requireNames() {
    DecodingReport report = reader.report();
    for (DecodingReport.Wanted absent : report.unseen()) {
      if (!absent.flag().equals("--names-from") && !report.paths().isEmpty()) {
        throw input.invalid(
            "%s %s is not a column; the columns are %s"
                .formatted(absent.flag(), Texts.quote(absent.name()), Texts.list(report.paths())));
      }
    }
  }

  private void warnOfClocks(List<Sample> samples) {
    input.warnOfClocks(
        features(),
        j ->
            samples.stream()
                .filter(sample -> sample.names().equals(first.names()))
                .filter(sample -> j < sample.values().length)
                .mapToDouble(sample -> sample.values()[j])
                .toArray());
  }

  /** Other text may yet turn out to be a few bad values at the start of a feature. */
  private static boolean isBeyondDoubt(LeftOutFields.Field field) {
    return field.excluded()
        || field.kind() == CellKind.LABEL
        || ColumnSurvey.isDateOrTime(field.example());
  }

  private List<String> labelsAmong(List<LeftOutFields.Field> leftOut) {
    if (input.options().samples().assemblesRows()) {
      return List.of();
    }
    Set<String> labels =
        leftOut.stream()
            .filter(field -> field.kind() != CellKind.ARRAY)
            .map(LeftOutFields.Field::path)
            .collect(Collectors.toSet());
    String time = input.options().samples().fields().time();
    return reader.report().paths().stream()
        .filter(path -> labels.contains(path) || path.equalsIgnoreCase(time))
        .limit(Table.MAX_LABELS)
        .toList();
  }

  @Override
  public List<String> features() {
    return first.names().isEmpty() ? Rows.positionalNames(first.values().length) : first.names();
  }

  @Override
  public boolean isSparse() {
    return first.sparse();
  }

  @Override
  public boolean isNamed() {
    return positions.isNamed();
  }

  @Override
  public List<String> labelNames() {
    return labelNames;
  }

  @Override
  public List<String> labels() {
    return labelNames.stream().map(current::text).toList();
  }

  @Override
  public @Nullable Parsed next() throws IOException {
    while (ready.isEmpty() && !ended) {
      Line line = lines.next();
      if (line == null) {
        ended = true;
        reader.report().remarkOnUnseen("the file");
      } else if (line.isContent()) {
        read(
            lineProtocol ? wholePoint(line) : line,
            (parsed, message) -> keys.resolve(parsed, row -> ready.add(new Result(row, message))));
      }
      tellRemarks();
    }
    Result next = ready.poll();
    if (next == null) {
      return null;
    }
    current = next.message;
    return next.parsed;
  }

  /** The line, with those that its quoted strings run on into. */
  private Line wholePoint(Line line) throws IOException {
    if (line.oversized() || !LineProtocol.isOpen(line.text())) {
      return line;
    }
    List<String> texts =
        Stream.concat(Stream.of(line), lines.head(LineProtocol.MOST_LINES).lines().stream())
            .map(Line::text)
            .toList();
    int count = LineProtocol.linesOfPoint(texts);
    lines.skipTo(line.number() + count);
    return Line.of(String.join("\n", texts.subList(0, count)), line.number());
  }

  /** A file's clocks are told by their first rows, in {@link #warnOfClocks}. */
  private void tellRemarks() {
    for (DecodingReport.Remark remark : reader.report().takeRemarks()) {
      if (!remark.subject().equals("--time")) {
        input.conclude(remark.message());
      }
    }
  }

  private void read(Line line, MessageReader.Sink out) {
    Envelope envelope = input.envelope(Parsed.DEFAULT_KEY, line);
    try {
      if (line.oversized()) {
        throw BadMessage.tooLarge(input.options().samples().tooLarge());
      }
      if (lineProtocol) {
        if (!line.isUtf8()) {
          input.noticeEncoding(line);
        }
        reader.readPoint(line.text(), envelope, out);
      } else {
        read(decode(line), envelope, out);
      }
    } catch (BadMessage e) {
      out.accept(e.rejecting(envelope), current);
    }
  }

  private Fields decode(Line line) throws BadMessage {
    try {
      return json.decode(line.bytes());
    } catch (BadMessage e) {
      if (line.isUtf8()) {
        throw e;
      }
      input.noticeEncoding(line);
      return json.decode(utf8(line));
    }
  }

  private void read(Fields document, Envelope envelope, MessageReader.Sink out) {
    if (!MessageReader.isRow(document)) {
      reader.read(document, envelope, out);
    } else if (document.size() != positions.width()) {
      out.accept(envelope.rejectWidth(positions.width(), document.size()), current);
    } else if (!positions.names().isEmpty()) {
      reader.readRow(document, positions.names(), envelope, out);
    } else if (input.options().key() != null) {
      out.accept(envelope.reject(RejectionCause.BAD_KEY, "the row has no key"), current);
    } else {
      out.accept(reader.readUnnamed(document, envelope), Fields.object(0));
    }
  }
}
