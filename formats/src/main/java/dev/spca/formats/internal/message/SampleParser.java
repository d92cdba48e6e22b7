package dev.spca.formats.internal.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.formats.Origin;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.BadMessage;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Turns a Kafka record into samples and rejections with the first {@link Decoder} that knows its
 * format, and never throws because of one. For one thread at a time.
 */
public final class SampleParser {
  private static final byte[] NOTHING = {};
  private static final byte[] WRAPPER_START = "{\"schema\"".getBytes(UTF_8);

  private final SampleOptions options;
  private final boolean usesKafkaKey;
  private final @Nullable SchemaFrames frames;
  private final MessageReader reader;

  private final List<Decoder> decoders = new ArrayList<>();
  private final Decoder packedDecoder = new PackedDecoder();
  private final JsonDecoder keyJson = new JsonDecoder(List.of());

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
      SampleOptions options, @Nullable String keyField, @Nullable SchemaFrames frames) {
    this.options = options;
    this.frames = frames;
    usesKafkaKey = keyField == null;
    reader = new MessageReader(options, keyField);
    JsonDecoder json = new JsonDecoder(reader.verbatimFields());
    if (frames != null) {
      decoders.add(new FramedDecoder(frames, json));
    }
    decoders.add(new OtlpDecoder(options.fields().isOtlp()));
    decoders.addAll(
        List.of(json, new LineProtocolDecoder(options.columns().size()), new CsvLineDecoder()));
  }

  /** From now on, also gives this sink each result, with the fields that it came from. */
  public void showMessagesTo(MessageReader.Sink sink) {
    observer = sink;
  }

  /** What the records so far have shown. */
  public DecodingReport report() {
    return reader.report();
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
      Decoder.Output decoded = new Decoded(reader, envelope, out);
      for (Decoder decoder : packed ? List.of(packedDecoder) : decoders) {
        if (decoder.decode(value, decoded)) {
          break;
        }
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
        if (frames != null && SchemaFrames.isFramed(key)) {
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

  private static boolean startsWith(byte[] bytes, byte[] start) {
    return bytes.length >= start.length
        && Arrays.equals(bytes, 0, start.length, start, 0, start.length);
  }

  /** Hands what one record holds to the reader. */
  private record Decoded(MessageReader reader, Envelope envelope, MessageReader.Sink out)
      implements Decoder.Output {
    @Override
    public void document(DecodingReport.Shape shape, Fields document) {
      reader.report().saw(shape);
      reader.read(document, envelope, out);
    }

    @Override
    public void row(DecodingReport.Shape shape, Cells values) {
      reader.report().saw(shape);
      reader.readRow(values, envelope, out);
    }

    @Override
    public void point(String line) {
      reader.readPoint(line, envelope, out);
    }
  }
}
