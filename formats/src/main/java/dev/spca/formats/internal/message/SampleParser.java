package dev.spca.formats.internal.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.formats.Origin;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.DelimitedCells;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.PackedDoubles;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.SampleOptions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Turns a Kafka record into samples and rejections, and never throws because of one. The value is
 * JSON, line protocol, a CSV line, {@linkplain PackedDoubles packed doubles}, or framed for a
 * schema registry. For one thread at a time.
 */
public final class SampleParser {
  private static final byte[] NOTHING = {};
  private static final byte[] WRAPPER_START = "{\"schema\"".getBytes(UTF_8);

  private final SampleOptions options;
  private final boolean usesKafkaKey;
  private final @Nullable FrameDecoder frames;
  private final MessageReader reader;
  private final JsonDecoder json;
  private final JsonDecoder keyJson = new JsonDecoder(List.of());
  private final DelimitedCells csv = new DelimitedCells(',', DecimalMark.POINT);
  private MessageReader.Sink observer = (parsed, message) -> {};

  /** For records with Kafka keys, and without a schema registry. */
  public SampleParser(SampleOptions options) {
    this(options, null, null);
  }

  /**
   * For records of any kind.
   *
   * @param frames null if there is no schema registry
   * @param keyField null to use the Kafka key
   */
  public SampleParser(
      SampleOptions options, @Nullable String keyField, @Nullable FrameDecoder frames) {
    this.options = options;
    this.frames = frames;
    usesKafkaKey = keyField == null;
    reader = new MessageReader(options, keyField);
    json = new JsonDecoder(reader.verbatimFields());
  }

  /** From now on, also gives this sink each result, with the fields that it came from. */
  public void showMessagesTo(MessageReader.Sink sink) {
    observer = sink;
  }

  /** What the records so far have shown. */
  public Findings findings() {
    return reader.findings();
  }

  /**
   * Parses one record. Nothing comes of readings that are all left out.
   *
   * @param key a record without one has the default key
   * @param packed whether the record's header marks it as packed doubles
   * @param time that of a message which states none, or {@link Sample#NO_TIME}
   */
  public List<Parsed> parse(
      byte @Nullable [] key, byte @Nullable [] value, boolean packed, long time, Origin origin) {
    List<Parsed> results = new ArrayList<>(1);
    MessageReader.Sink out =
        (parsed, message) -> {
          results.add(parsed);
          observer.accept(parsed, message);
        };
    Envelope envelope =
        Envelope.of(Parsed.DEFAULT_KEY, origin, value == null ? NOTHING : value).withTime(time);
    try {
      if (usesKafkaKey && key != null && key.length > 0) {
        envelope = envelope.withKey(keyOf(key, value == null || startsWith(value, WRAPPER_START)));
      }
      if (value == null) {
        throw new BadMessage(RejectionCause.TOMBSTONE, "the record is a tombstone, with no value");
      }
      if (value.length > options.maxSampleBytes()) {
        throw BadMessage.tooLarge(options.tooLarge());
      }
      if (packed) {
        parsePacked(value, envelope, out);
      } else if (frames != null && FrameDecoder.isFramed(value)) {
        parseFramed(frames.decode(value, json), envelope, out);
      } else {
        parseText(stripped(value), envelope, out);
      }
    } catch (BadMessage e) {
      results.add(e.rejecting(envelope));
    }
    return results;
  }

  /**
   * A key that is framed, or wrapped as its value is, becomes its fields' values between commas.
   */
  private String keyOf(byte[] key, boolean valueMayBeWrapped) throws BadMessage {
    String text = null;
    if (key.length <= options.maxSampleBytes()) {
      try {
        if (frames != null && FrameDecoder.isFramed(key)) {
          text = valuesOf(frames.decode(key, keyJson).value());
        } else if (valueMayBeWrapped && startsWith(key, WRAPPER_START)) {
          Fields wrapper = keyJson.decode(key);
          text = ConnectWrapper.wraps(wrapper) ? valuesOf(ConnectWrapper.open(wrapper)) : null;
        }
      } catch (BadMessage e) {
        throw new BadMessage(
            RejectionCause.BAD_KEY,
            "the key cannot be read: %s; --key takes it from the message"
                .formatted(e.getMessage()));
      }
    }
    if ((text == null ? key : text.getBytes(UTF_8)).length > options.maxKeyBytes()) {
      throw new BadMessage(RejectionCause.BAD_KEY, options.keyTooLong());
    }
    if (text != null) {
      return text.isEmpty() ? Parsed.DEFAULT_KEY : text;
    }
    if (!Texts.isUtf8(key, 0, key.length)) {
      throw new BadMessage(RejectionCause.BAD_KEY, "the key is not UTF-8 text");
    }
    return new String(key, UTF_8);
  }

  private static String valuesOf(Fields fields) {
    StringJoiner values = new StringJoiner(",");
    for (int i = 0; i < fields.size(); i++) {
      Fields child = fields.child(i);
      values.add(child == null ? fields.text(i) : valuesOf(child));
    }
    return values.toString();
  }

  private void parsePacked(byte[] value, Envelope envelope, MessageReader.Sink out)
      throws BadMessage {
    if (value.length % Double.BYTES != 0) {
      throw BadMessage.malformed(
          "packed doubles take 8 bytes each, but the record has " + value.length);
    }
    findings().saw(Findings.Shape.PACKED_DOUBLES);
    reader.readRow(new PackedCells(PackedDoubles.decode(value)), envelope, out);
  }

  private void parseFramed(FrameDecoder.Decoded decoded, Envelope envelope, MessageReader.Sink out)
      throws BadMessage {
    findings().saw(decoded.shape());
    Fields message = decoded.value().child(0);
    if (message == null) {
      throw BadMessage.malformed("the message is a single value, not a record or an array");
    }
    reader.read(message, envelope, out);
  }

  private void parseText(byte[] text, Envelope envelope, MessageReader.Sink out) throws BadMessage {
    if (text.length == 0) {
      throw BadMessage.malformed("the record is empty");
    }
    if (text[0] == '[' || text[0] == '{') {
      Fields document = json.decode(text);
      findings()
          .saw(
              MessageReader.isRow(document)
                  ? Findings.Shape.JSON_ARRAY
                  : Findings.Shape.JSON_OBJECT);
      reader.read(document, envelope, out);
      return;
    }
    boolean control = false;
    boolean equalsSign = false;
    for (byte b : text) {
      control |= b >= 0 && b < ' ' && b != '\t';
      equalsSign |= b == '=';
    }
    if (equalsSign && text[0] != 0 && parseLineProtocol(text, envelope, out)) {
      return;
    }
    if (control) {
      throw BadMessage.malformed(
          "the record is not one line of text; %spacked doubles need the header %s: %s"
              .formatted(
                  FrameDecoder.isFramed(text) ? "Avro needs --schema-registry, and " : "",
                  PackedDoubles.HEADER,
                  PackedDoubles.CONTENT_TYPE));
    }
    parseCsv(text, envelope, out);
  }

  /** False if the record is something else: a CSV line may have an equals sign in a cell. */
  private boolean parseLineProtocol(byte[] text, Envelope envelope, MessageReader.Sink out)
      throws BadMessage {
    List<String> lines =
        Texts.decode(text, 0, text.length)
            .lines()
            .filter(line -> !line.isBlank() && !line.stripLeading().startsWith("#"))
            .toList();
    Limits.requireElements(lines.size());
    boolean couldBeCsv =
        !Texts.isUtf8(text, 0, text.length)
            || lines.isEmpty()
            || (csv.split(text) && csv.size() == options.columns().size());
    if (couldBeCsv && lines.stream().noneMatch(LineProtocol::isPoint)) {
      return false;
    }
    lines.forEach(line -> reader.readPoint(line, envelope, out));
    return true;
  }

  private void parseCsv(byte[] text, Envelope envelope, MessageReader.Sink out) throws BadMessage {
    if (!csv.split(text)) {
      throw BadMessage.malformed("a quote is never closed");
    }
    if (csv.size() == 1 && !Cells.numeric(csv.number(0))) {
      throw BadMessage.malformed(
          "expected JSON, line protocol or numbers between commas, found "
              + Texts.quote(csv.text(0)));
    }
    findings().saw(Findings.Shape.CSV_LINE);
    reader.readRow(new UnambiguousCells(csv), envelope, out);
  }

  private static boolean startsWith(byte[] bytes, byte[] start) {
    return bytes.length >= start.length
        && Arrays.equals(bytes, 0, start.length, start, 0, start.length);
  }

  /** The text without a byte-order mark and the white space around it. */
  private static byte[] stripped(byte[] text) {
    int to = text.length;
    boolean marked =
        to >= 3 && text[0] == (byte) 0xEF && text[1] == (byte) 0xBB && text[2] == (byte) 0xBF;
    int from = marked ? 3 : 0;
    while (from < to && Character.isWhitespace(text[from])) {
      from++;
    }
    while (to > from && Character.isWhitespace(text[to - 1])) {
      to--;
    }
    return to - from == text.length ? text : Arrays.copyOfRange(text, from, to);
  }

  private record PackedCells(double[] values) implements Cells {
    @Override
    public int size() {
      return values.length;
    }

    @Override
    public double number(int index) {
      return values[index] == TEXT ? INFINITE : values[index];
    }

    @Override
    public String text(int index) {
      return Double.toString(values[index]);
    }
  }

  /** Nothing in one record tells whether a quoted "1,234" is above a thousand, so it is text. */
  private record UnambiguousCells(DelimitedCells cells) implements Cells {
    @Override
    public int size() {
      return cells.size();
    }

    @Override
    public double number(int index) {
      return cells.isQuoted(index) && text(index).contains(",") ? TEXT : cells.number(index);
    }

    @Override
    public String text(int index) {
      return cells.text(index);
    }
  }
}
