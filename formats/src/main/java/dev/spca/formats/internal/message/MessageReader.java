package dev.spca.formats.internal.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.internal.model.Rows;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.BoundedCache;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.cells.Times;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.sample.Selection;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns decoded messages into samples and rejections. Topics and files share it, so that a flag
 * means the same on both. It never throws. For one thread at a time.
 */
public final class MessageReader {
  /** Takes each result, with the flat message that it came from. */
  public interface Sink {
    void accept(Parsed parsed, Fields message);
  }

  private static final Pattern POSITIONAL_NAME = Pattern.compile("[xX]\\d+");
  private static final Fields NOTHING = Fields.object(0);

  private final SampleOptions options;
  private final FieldOptions flags;
  private final @Nullable String keyField;
  private final Findings findings;
  private final MissingCodes missing;
  private final Flattener flattener;
  private final FeatureChooser chooser;
  private final BoundedCache<List<String>, FieldRoles> knownRoles = new BoundedCache<>();
  private final boolean excludesPositions;
  private @Nullable FieldRoles lastRoles;
  private @Nullable String lastMeasurement;
  private Selection byPosition;
  private List<String> positionalNames = List.of();
  private List<String> namesFoundPositional = List.of();
  private Times.DateOrder dateOrder = Times.DateOrder.UNKNOWN;

  /**
   * A reader that knows nothing of its messages yet.
   *
   * @param keyField null to keep each envelope's key
   */
  public MessageReader(SampleOptions options, @Nullable String keyField) {
    this.options = options;
    this.keyField = keyField;
    flags = options.fields();
    findings = new Findings(options);
    missing = new MissingCodes(flags.missing());
    flattener = new Flattener(options);
    chooser = new FeatureChooser(options, missing, findings);
    byPosition = Selection.of(options.columns(), options, i -> true);
    excludesPositions = options.exclude().stream().anyMatch(POSITIONAL_NAME.asMatchPredicate());
  }

  public Findings findings() {
    return findings;
  }

  /** The fields whose numbers are names or times, and must keep their spelling. */
  public List<String> verbatimFields() {
    return Stream.of(
            Stream.ofNullable(keyField),
            Stream.ofNullable(flags.time()),
            flags.namesFrom().stream())
        .flatMap(names -> names)
        .toList();
  }

  /** From now on, each field that has had a value is text or a feature, as most of them were. */
  public void settleFields() {
    chooser.settle();
  }

  /** Whether this is an array of values, and not of messages. */
  public static boolean isRow(Fields document) {
    return document.isArray()
        && 2 * document.count(Fields.Kind.OBJECT) < Math.max(1, document.size());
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
      findings.saw(Findings.Shape.ARRAY_OF_OBJECTS);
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
      findings.saw(Findings.Shape.LINE_PROTOCOL);
      suggestNames(point.fields().text(0));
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
    findings.sawPositions();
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
        findings.saw(Findings.Shape.CONNECT_WRAPPER);
        readPayload(ConnectWrapper.open(message), envelope, out);
        return;
      }
      requireNoDelete(message);
      List<Flattener.Flat> flats = flattener.flatten(message);
      if (flats.size() == 1 || flags.namesFrom().isEmpty()) {
        flats.forEach(flat -> readFlat(flat, envelope, out));
      } else {
        readReadings(flats, envelope, out);
      }
    } catch (BadMessage e) {
      out.accept(e.rejecting(envelope), NOTHING);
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
      findings.saw(Findings.Shape.CHANGE_EVENT);
      if (flags.featuresAt() == null && options.columns().isEmpty() && !options.assemblesRows()) {
        findings.suggest(
            "--features-at",
            "the messages are change events; to learn only from the new row, give --features-at after");
      }
    }
    if ((change && "dtm".contains(operation)) || message.text("__deleted").equals("true")) {
      throw new BadMessage(
          RejectionCause.TOMBSTONE, "the change event is a delete, or has no row of its own");
    }
  }

  private void readReadings(List<Flattener.Flat> elements, Envelope envelope, Sink out) {
    Readings readings = new Readings(options);
    for (Flattener.Flat element : elements) {
      readFlat(
          element,
          envelope,
          (parsed, fields) -> {
            if (parsed instanceof Sample reading) {
              readings.add(reading, fields);
            } else {
              out.accept(parsed, fields);
            }
          });
    }
    readings.emit(out);
  }

  private void readFlat(Flattener.Flat flat, Envelope given, Sink out) {
    Fields fields = flat.fields();
    Envelope envelope = given;
    try {
      FieldRoles roles = rolesOf(flat);
      if (keyField != null) {
        envelope = envelope.withKey(key(fields, roles, keyField));
      }
      if (flags.time() != null) {
        envelope = envelope.withTime(time(fields, roles, flags.time()));
      }
      requireCandidates(fields, roles);
      Selection features = chooser.choose(fields, roles, prefix(fields, roles));
      if (features.sources().length == 0 && roles.candidates.length > 0) {
        // Among readings, these are text, which the user is told of, or were not asked for.
        if (!options.assemblesRows()) {
          out.accept(withoutNumbers(fields, roles, envelope), fields);
        }
        return;
      }
      if (flat.positional() && isPositional(features.names())) {
        features = new Selection(List.of(), features.sources());
      }
      out.accept(features.read(chooser.valuesOf(fields), envelope, options), fields);
    } catch (BadMessage e) {
      out.accept(e.rejecting(envelope), fields);
    }
  }

  private static Rejection withoutNumbers(Fields fields, FieldRoles roles, Envelope envelope) {
    for (int source : roles.candidates) {
      if (fields.number(source) == Cells.TEXT && fields.kind(source) != Fields.Kind.LABEL) {
        return envelope.rejectCell(roles.ownName(source), fields, source);
      }
    }
    return envelope.reject(RejectionCause.WRONG_WIDTH, "the sample has no values");
  }

  private boolean isPositional(List<String> names) {
    if (positionalNames.size() != names.size()) {
      positionalNames = Rows.positionalNames(names.size());
    }
    if (names.equals(namesFoundPositional) || names.equals(positionalNames)) {
      namesFoundPositional = names;
      return !options.assemblesRows();
    }
    return false;
  }

  private FieldRoles rolesOf(Flattener.Flat flat) throws BadMessage {
    if (lastRoles != null && lastRoles.describes(flat)) {
      return lastRoles;
    }
    FieldRoles roles = knownRoles.get(flat.fields().names());
    if (roles == null || !roles.describes(flat)) {
      roles = new FieldRoles(flat, keyField, flags);
      knownRoles.put(roles.paths(), roles, FeatureChooser.weight(roles.paths()));
      findings.sawPaths(roles.paths());
      for (int i = 0; i < roles.nameParts.length; i++) {
        if (roles.nameParts[i] >= 0) {
          findings.sawName("--names-from", flags.namesFrom().get(i));
        }
      }
    }
    lastRoles = roles;
    return roles;
  }

  private String key(Fields fields, FieldRoles roles, String field) throws BadMessage {
    if (roles.key < 0) {
      throw new BadMessage(RejectionCause.BAD_KEY, roles.lacks("--key", field));
    }
    String key = Texts.composed(fields.text(roles.key));
    if (key.isEmpty() || fields.child(roles.key) != null) {
      throw new BadMessage(RejectionCause.BAD_KEY, "the row has no key");
    }
    if (key.getBytes(UTF_8).length > options.maxKeyBytes()) {
      throw new BadMessage(RejectionCause.BAD_KEY, options.keyTooLong());
    }
    return key;
  }

  /** A date that shows whether days or months come first settles that for those after it. */
  private long time(Fields fields, FieldRoles roles, String field) throws BadMessage {
    if (roles.time < 0) {
      throw BadMessage.malformed(roles.lacks("--time", field));
    }
    String text = fields.text(roles.time);
    if (dateOrder == Times.DateOrder.UNKNOWN && fields.kind(roles.time) == Fields.Kind.TEXT) {
      dateOrder = Times.orderOf(text);
    }
    return Times.parse(text, dateOrder)
        .orElseThrow(() -> BadMessage.malformed(Texts.shorten(field) + " " + Times.fault(text)));
  }

  private void requireCandidates(Fields fields, FieldRoles roles) throws BadMessage {
    String path = flags.featuresAt();
    if (flags.valuesFrom() != null && roles.value < 0) {
      throw BadMessage.malformed(roles.lacks("--values-from", flags.valuesFrom()));
    }
    if (path == null || flags.valuesFrom() != null) {
      return;
    }
    if (roles.candidates.length == 0) {
      throw BadMessage.malformed(roles.lacks("--features-at", path));
    }
    int first = roles.candidates[0];
    if (roles.paths().get(first).length() == path.length() && fields.text(first).isEmpty()) {
      throw new BadMessage(RejectionCause.WRONG_WIDTH, Texts.quote(path) + " is null");
    }
  }

  /** The values of the --names-from fields that the message has, between dots. */
  private String prefix(Fields fields, FieldRoles roles) throws BadMessage {
    String prefix = "";
    for (int part : roles.nameParts) {
      String text = part < 0 ? "" : Texts.composed(fields.text(part));
      if (!text.isEmpty()) {
        prefix = prefix.isEmpty() ? text : prefix + "." + text;
      }
    }
    if (prefix.isEmpty() && flags.valuesFrom() != null) {
      throw BadMessage.malformed(
          roles.nameParts[0] < 0
              ? roles.lacks("--names-from", flags.namesFrom().get(0))
              : "the reading has no name");
    }
    Limits.requireName(prefix);
    return prefix;
  }

  private void suggestNames(String measurement) {
    if (lastMeasurement != null
        && !lastMeasurement.equals(measurement)
        && flags.namesFrom().isEmpty()
        && !LineProtocol.MEASUREMENT.equalsIgnoreCase(keyField)) {
      findings.suggest(
          "--names-from",
          "the lines are of several measurements, such as %s and %s; to make one row of them, give --names-from measurement and --every"
              .formatted(Texts.quote(lastMeasurement), Texts.quote(measurement)));
    }
    lastMeasurement = measurement;
  }
}
