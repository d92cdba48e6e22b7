package dev.spca.formats.internal.message;

import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.CellKind;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.BadMessage;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.FieldMapping;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Limits;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.RawSample;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.sample.Selection;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns decoded messages into samples and rejections, or into {@link RawSample}s that only their
 * keys can finish. Topics and files share it, so that a flag means the same on both. It never
 * throws. For one thread at a time.
 */
public final class MessageReader {
  /** Takes each result, with the flat message that it came from. */
  public interface Sink {
    void accept(Parsed parsed, Fields message);
  }

  private static final Pattern POSITIONAL_NAME = Pattern.compile("[xX]\\d+");
  private static final Pattern BASE64 =
      Pattern.compile("([A-Za-z0-9+/]{4}){0,3}([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)");
  private static final Fields NOTHING = Fields.object(0);

  private final SampleOptions options;
  private final FieldOptions flags;
  private final @Nullable String keyField;
  private final DecodingReport report;
  private final MissingCodes missing;
  private final Flattener flattener;
  private final FlatMessages flats;
  private final FlatMessages vectors;
  private final boolean excludesPositions;
  private Selection byPosition;

  /**
   * A reader for some flags.
   *
   * @param keyField null to keep each envelope's key
   */
  public MessageReader(SampleOptions options, @Nullable String keyField) {
    this.options = options;
    this.keyField = keyField;
    flags = options.fields();
    report = new DecodingReport(options);
    missing = new MissingCodes(flags.missing());
    flattener = new Flattener(options);
    flats = new FlatMessages(options, keyField, report);
    vectors =
        new FlatMessages(options.with(flags.with(FieldOptions.Absent.ZERO)), keyField, report);
    byPosition = Selection.of(options.columns(), options, i -> true);
    excludesPositions = options.exclude().stream().anyMatch(POSITIONAL_NAME.asMatchPredicate());
  }

  public DecodingReport report() {
    return report;
  }

  /** The fields whose numbers are names or times, and must keep their spelling. */
  public List<String> verbatimFields() {
    return Stream.of(
            FieldMapping.partsOf(keyField).stream(),
            FieldMapping.partsOf(flags.time()).stream(),
            flags.namesFrom().stream())
        .flatMap(names -> names)
        .toList();
  }

  /** Whether this is an array of values, and not of messages. */
  public static boolean isRow(Fields document) {
    return document.isArray() && 2 * document.count(CellKind.OBJECT) < Math.max(1, document.size());
  }

  /** Reads an object, an array of values, or an array of objects, which is several messages. */
  public void read(Fields document, Envelope envelope, Sink out) {
    flattener.nextRecord();
    readDocument(document, envelope, out);
  }

  private void readDocument(Fields document, Envelope envelope, Sink out) {
    if (isRow(document)) {
      readRow(document, envelope, out);
    } else if (document.isArray()) {
      report.saw(DecodingReport.Shape.ARRAY_OF_OBJECTS);
      readEach(document, envelope, out);
    } else {
      readObject(document, envelope, out);
    }
  }

  /** Reads an array of values whose positions have these names. */
  public void readRow(Fields row, List<String> names, Envelope envelope, Sink out) {
    readFlat(new Flattener.Flat(row.named(names), "", true), envelope, out);
  }

  /** Reads one line of line protocol. */
  public void readPoint(String line, Envelope envelope, Sink out) {
    try {
      LineProtocol.Point point = LineProtocol.decode(line);
      report.saw(DecodingReport.Shape.LINE_PROTOCOL);
      if (flags.namesFrom().isEmpty() && !LineProtocol.MEASUREMENT.equalsIgnoreCase(keyField)) {
        report.sawMeasurement(point.fields().text(0));
      }
      readFlat(
          new Flattener.Flat(point.fields(), "", false),
          point.time() == Sample.NO_TIME ? envelope : envelope.withTime(point.time()),
          out);
    } catch (BadMessage e) {
      out.accept(e.rejecting(envelope), NOTHING);
    }
  }

  /** Reads values that go by position, which --columns may name. */
  public void readRow(Cells row, Envelope envelope, Sink out) {
    report.sawPositions();
    if (keyField == null && flags.time() == null && flags.namesFrom().isEmpty()) {
      out.accept(positional(row, envelope), NOTHING);
      return;
    }
    try {
      List<String> names = Flattener.positionNames(row.size(), options.columns());
      readRow(row instanceof Fields given ? given : Fields.of(row), names, envelope, out);
    } catch (BadMessage e) {
      out.accept(e.rejecting(envelope), NOTHING);
    }
  }

  /** Reads an array among objects: all its values, by position, whatever the flags name. */
  public Parsed readUnnamed(Fields row, Envelope envelope) {
    return Selection.all(row.size()).read(missing.applyTo(row), envelope, options);
  }

  private Parsed positional(Cells cells, Envelope envelope) {
    int width = options.columns().size();
    if (width > 0 && cells.size() != width) {
      return envelope.rejectWidth(width, cells.size());
    }
    if (width == 0 && excludesPositions) {
      return envelope.reject(
          RejectionCause.UNKNOWN_FEATURE,
          "the sample's values have no names for --exclude to match; name them with --columns");
    }
    if (width == 0 && cells.size() != byPosition.sources().length) {
      byPosition = Selection.all(cells.size());
    }
    return byPosition.read(missing.applyTo(cells), envelope, options);
  }

  private void readEach(Fields messages, Envelope envelope, Sink out) {
    try {
      Limits.requireElements(messages.size());
    } catch (BadMessage e) {
      out.accept(e.rejecting(envelope), NOTHING);
      return;
    }
    for (int i = 0; i < messages.size(); i++) {
      Fields message = messages.child(i);
      if (message == null || message.isArray()) {
        String reason = "element " + (i + 1) + " of the array is not an object, as the others are";
        out.accept(envelope.reject(RejectionCause.MALFORMED, reason), NOTHING);
      } else {
        readObject(message, envelope, out);
      }
    }
  }

  private void readObject(Fields message, Envelope envelope, Sink out) {
    try {
      if (ConnectWrapper.wraps(message)) {
        report.saw(DecodingReport.Shape.CONNECT_WRAPPER);
        readPayload(ConnectWrapper.open(message), envelope, out);
        return;
      }
      if (OtlpMetrics.recognises(message)) {
        readOtlp(message, envelope, out);
        return;
      }
      Fields vector =
          flags.namesFrom().isEmpty() ? SparkVectors.flatten(message, flags.featuresAt()) : null;
      if (vector != null) {
        readVector(vector, envelope, out);
        return;
      }
      requireNoDelete(message);
      noticeDecimals(message);
      List<Flattener.Flat> elements = flattener.flatten(message);
      if (elements.size() == 1 || flags.namesFrom().isEmpty()) {
        elements.forEach(flat -> readFlat(flat, envelope, out));
      } else {
        readReadings(elements, envelope, out);
      }
    } catch (BadMessage e) {
      out.accept(e.rejecting(envelope), NOTHING);
    }
  }

  private void readOtlp(Fields message, Envelope envelope, Sink out) throws BadMessage {
    report.saw(DecodingReport.Shape.OTLP);
    if (!flags.isOtlp() || !options.assemblesRows()) {
      report.suggest(
          "--format",
          "the messages are OTLP; give --format otlp, so that running totals become increases, and --every");
    }
    for (OtlpMetrics.Reading reading : OtlpMetrics.readings(message, report)) {
      readFlat(
          new Flattener.Flat(reading.fields(), "", false), envelope.withTime(reading.time()), out);
    }
  }

  private void readVector(Fields vector, Envelope envelope, Sink out) {
    report.saw(DecodingReport.Shape.SPARSE_VECTOR);
    Parsed parsed = vectors.read(new Flattener.Flat(vector, "", false), envelope);
    if (parsed instanceof RawSample) {
      out.accept(
          parsed.reject(RejectionCause.MALFORMED, "the date of a sparse vector needs --date-order"),
          vector);
    } else if (parsed != null) {
      out.accept(parsed instanceof Sample row ? row.asSparse() : parsed, vector);
    }
  }

  private void readPayload(Fields opened, Envelope envelope, Sink out) throws BadMessage {
    Fields payload = opened.child(0);
    if (payload == null) {
      throw opened.text(0).isEmpty()
          ? new BadMessage(RejectionCause.TOMBSTONE, "the record is a tombstone, with no payload")
          : BadMessage.malformed("the payload is not an object or an array");
    }
    readDocument(payload, envelope, out);
  }

  /** Debezium marks a delete by its operation, or by {@code __deleted} once it is unwrapped. */
  private void requireNoDelete(Fields message) throws BadMessage {
    if (message.isPlain()) {
      return;
    }
    List<String> names = message.names();
    String operation = message.text("op");
    boolean change =
        operation.length() == 1
            && (names.contains("after")
                || names.contains("before")
                || message.child("source") != null);
    if (change) {
      report.saw(DecodingReport.Shape.CHANGE_EVENT);
      if (flags.featuresAt() == null && options.columns().isEmpty() && !options.assemblesRows()) {
        report.suggest(
            "--features-at",
            "the messages are change events; to learn only from the new row, give --features-at after");
      }
    }
    if ((change && "dtm".contains(operation)) || message.text("__deleted").equals("true")) {
      throw new BadMessage(
          RejectionCause.TOMBSTONE, "the change event is a delete, or has no row of its own");
    }
  }

  /** Without its schema, a change event does not say which texts are decimals, or of what scale. */
  private void noticeDecimals(Fields message) {
    Fields row = message.isPlain() ? null : message.child("after");
    for (int i = 0; row != null && i < row.size(); i++) {
      if (row.kind(i) == CellKind.TEXT && BASE64.matcher(row.text(i)).matches()) {
        report.suggest(
            "decimals",
            "%s looks like a decimal in Base64, whose scale the message lacks; set the connector's decimal.handling.mode to double"
                .formatted(Texts.quote(row.names().get(i))));
      }
    }
  }

  /** The readings in one message's array stay together for each key, which then joins them. */
  private void readReadings(List<Flattener.Flat> elements, Envelope envelope, Sink out) {
    record Gathered(List<RawSample.Part> parts, Fields first) {}
    Map<String, Gathered> keys = new LinkedHashMap<>();
    for (Flattener.Flat element : elements) {
      Parsed parsed = flats.read(element, envelope);
      if (parsed instanceof Rejection) {
        out.accept(parsed, element.fields());
      } else if (parsed != null) {
        keys.computeIfAbsent(parsed.key(), key -> new Gathered(new ArrayList<>(), element.fields()))
            .parts
            .addAll(RawSample.partsOf(parsed));
      }
    }
    keys.forEach(
        (key, its) -> out.accept(RawSample.of(envelope.withKey(key), its.parts), its.first));
  }

  private void readFlat(Flattener.Flat flat, Envelope envelope, Sink out) {
    Parsed parsed = flats.read(flat, envelope);
    if (parsed != null) {
      out.accept(parsed, flat.fields());
    }
  }
}
