package dev.spca.formats.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.internal.model.Rows;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.JsonCells;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The rows of a JSON Lines file: an array or an object on each line. */
final class JsonTable implements Table {
  private final Lines lines;
  private final Input input;
  private final JsonFields fields;
  private final JsonCells cells;
  private final Sample first;

  private JsonTable(Lines lines, Input input, JsonFields fields, Lines.RoundSource head) {
    this.lines = lines;
    this.input = input;
    this.fields = fields;
    cells = new JsonCells(fields.verbatim());
    List<Parsed> rows = head.content().stream().map(this::read).toList();
    List<Sample> samples =
        rows.stream().filter(Sample.class::isInstance).map(Sample.class::cast).toList();
    if (samples.isEmpty()) {
      Rejection rejection = (Rejection) rows.get(0);
      throw input.doubt(
          "none of the first rows is valid; line %d: %s"
              .formatted(rejection.origin().position(), rejection.reason()));
    }
    first = samples.get(0);
    Series.warnOfCounters(
        features(),
        j ->
            samples.stream()
                .filter(sample -> sample.names().equals(first.names()))
                .mapToDouble(sample -> sample.values()[j])
                .toArray(),
        input);
  }

  private JsonTable(JsonTable tried, Input input) {
    lines = tried.lines;
    this.input = input;
    fields = tried.fields;
    cells = tried.cells;
    first = tried.first;
  }

  /** Whether the file is JSON Lines. Refuses JSON in any other form. */
  static boolean isJson(Lines lines, Input input) throws IOException {
    List<Line> first = lines.head(3).content();
    JsonCells probe = new JsonCells(Set.of());
    String start = first.get(0).text().strip();
    boolean anyRow = first.stream().anyMatch(line -> isRow(line, probe));
    if (start.equals("[") || (!anyRow && start.matches("(?s)\\{|\\[\\s*[\\[{].*"))) {
      throw input.invalid(
          "the file is one JSON document, not a row on each line; jq -c '.[]' converts an array");
    }
    boolean json = anyRow || start.matches("(?s)\\{\\s*\".*");
    if (json && input.options().transpose()) {
      throw input.invalid("--transpose does not apply to JSON Lines");
    }
    return json;
  }

  private static boolean isRow(Line line, JsonCells probe) {
    return probe.read(utf8(line)) == null
        && (probe.isObject()
            || IntStream.range(0, probe.size()).anyMatch(i -> probe.number(i) != Cells.TEXT));
  }

  static Table open(Lines lines, Input input) throws IOException {
    JsonTable tried =
        Lookahead.conclude(
            lines,
            input,
            (head, tentative) ->
                new JsonTable(lines, tentative, new JsonFields(head.content(), tentative), head),
            table -> table.fields.isSettled());
    return new JsonTable(tried, input);
  }

  static byte[] utf8(Line line) {
    return line.isUtf8() ? line.bytes() : line.text().getBytes(UTF_8);
  }

  @Override
  public List<String> features() {
    return first.names().isEmpty() ? Rows.positionalNames(first.values().length) : first.names();
  }

  @Override
  public boolean isNamed() {
    return fields.isNamed();
  }

  @Override
  public List<String> labelNames() {
    return fields.labels();
  }

  @Override
  public List<String> labels() {
    return fields.labelsOf(cells);
  }

  @Override
  public @Nullable Parsed next() throws IOException {
    for (Line line = lines.next(); line != null; line = lines.next()) {
      if (line.isContent()) {
        return read(line);
      }
    }
    return null;
  }

  private Parsed read(Line line) {
    SampleOptions limits = input.options().samples();
    if (line.oversized()) {
      return input.reject(line, RejectionCause.TOO_LARGE, limits.tooLarge());
    }
    String fault = cells.read(line.bytes());
    if (fault != null && !line.isUtf8()) {
      input.noticeEncoding(line);
      fault = cells.read(utf8(line));
    }
    if (fault != null) {
      return input.reject(line, RejectionCause.MALFORMED, fault);
    }
    if (!cells.isObject() && cells.size() != fields.arrayWidth()) {
      return input
          .envelope(Parsed.DEFAULT_KEY, line)
          .rejectWidth(fields.arrayWidth(), cells.size());
    }
    JsonFields.Shape shape = fields.shapeOf(cells, input);
    String key = Parsed.DEFAULT_KEY;
    if (fields.key() != null) {
      key = shape.key() < 0 ? "" : Texts.composed(cells.text(shape.key()));
      fault = input.faultOfKey(key);
      if (fault != null) {
        return input.reject(line, RejectionCause.BAD_KEY, fault);
      }
    }
    return shape.features().read(cells, input.envelope(key, line), limits);
  }
}
