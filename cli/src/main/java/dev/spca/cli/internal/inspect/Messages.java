package dev.spca.cli.internal.inspect;

import dev.spca.formats.internal.cells.CellKind;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.input.LeftOutFields;
import dev.spca.formats.internal.input.MessageMemories;
import dev.spca.formats.internal.message.DecodingReport;
import dev.spca.formats.internal.message.Fields;
import dev.spca.formats.internal.message.MessageReader;
import dev.spca.formats.internal.message.SampleParser;
import dev.spca.formats.internal.message.SchemaFrames;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Intervals;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.table.TableOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Messages in memory: a topic's first records, or the first lines of a file of messages. */
record Messages(List<Message> messages, @Nullable SchemaFrames frames) implements Source {
  /** A record or a line, which any parser can be asked to read. */
  interface Message {
    List<Parsed> parseWith(SampleParser parser);
  }

  @Override
  public Survey survey(TableOptions options) {
    // Each element of an array stays a record of its own, and no field is taken by a flag yet.
    FieldOptions given = options.samples().fields();
    SampleOptions plain =
        options
            .samples()
            .with(Intervals.NONE)
            .withFeatureLimit(Integer.MAX_VALUE)
            .with(new FieldOptions(null, given.featuresAt(), List.of(), null, given.missing()));
    Survey survey = new Survey(true);
    SampleParser parser = new SampleParser(plain, null, frames);
    parser.showMessagesTo(
        (parsed, fields) -> {
          if (fields.size() > 0 && survey.size() < 10 * RECORDS) {
            survey.addRecord(parsed);
            for (int i = 0; i < fields.names().size(); i++) {
              boolean missing = fields.kind(i) == CellKind.MISSING;
              survey.add(fields.names().get(i), content(fields, i), missing ? "" : fields.text(i));
            }
          }
        });
    messages.forEach(message -> message.parseWith(parser));
    survey.saw(parser.report().shapes());
    return survey;
  }

  private static Survey.Content content(Fields fields, int index) {
    Fields array = fields.child(index);
    if (array != null && array.size() > 0) {
      return !MessageReader.isRow(array)
          ? Survey.Content.OBJECTS
          : array.count(CellKind.NUMBER) > 0 ? Survey.Content.NUMBERS : Survey.Content.OTHER;
    }
    return switch (fields.kind(index)) {
      case NUMBER, QUOTED_NUMBER -> Survey.Content.NUMBER;
      case TEXT, LABEL, TIME -> Survey.Content.TEXT;
      default -> Survey.Content.OTHER;
    };
  }

  @Override
  public Trial read(TableOptions options) {
    SampleParser parser = new SampleParser(options.samples(), options.key(), frames);
    List<Parsed> decoded =
        messages.stream().flatMap(message -> message.parseWith(parser).stream()).toList();
    DecodingReport report = parser.report();
    List<Parsed> results =
        new MessageMemories(options.samples(), report.leftOut(), List.of()).resolveAll(decoded);
    report.remarkOnUnseen("these records");
    List<String> notes = new ArrayList<>();
    report.takeRemarks().forEach(remark -> notes.add(remark.message()));
    List<String> tags =
        report.leftOut().all().stream()
            .filter(field -> field.kind() == CellKind.LABEL)
            .map(LeftOutFields.Field::path)
            .toList();
    if (!tags.isEmpty()) {
      notes.add("left out " + Texts.list(tags) + ", which the format marks as labels");
    }
    String shape = report.shapes().stream().map(Messages::words).collect(Collectors.joining("; "));
    return new Trial(shape.isEmpty() ? "unknown" : shape, results, notes);
  }

  private static String words(DecodingReport.Shape shape) {
    return switch (shape) {
      case JSON_OBJECT -> "JSON";
      case JSON_ARRAY -> "JSON arrays of values";
      case ARRAY_OF_OBJECTS -> "arrays of objects";
      case CSV_LINE -> "CSV lines";
      case PACKED_DOUBLES -> "packed doubles";
      case LINE_PROTOCOL -> "InfluxDB line protocol";
      case CONNECT_WRAPPER -> "in Kafka Connect's wrapper";
      case CHANGE_EVENT -> "change events";
      case SPARSE_VECTOR -> "Spark's vectors";
      case PROTOBUF -> "protobuf";
      case OTLP -> "OpenTelemetry's metrics";
      case AVRO -> "Avro from a schema registry";
      case FRAMED_JSON -> "JSON framed for a schema registry";
    };
  }
}
