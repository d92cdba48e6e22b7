package dev.spca.formats.internal.sample;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.formats.Origin;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.BoundedCache;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.DelimitedCells;
import dev.spca.formats.internal.cells.JsonCells;
import dev.spca.formats.internal.cells.Texts;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Turns a Kafka record into a sample or a rejection, and never throws. The value is a JSON array, a
 * JSON object, a CSV line or {@linkplain PackedDoubles packed doubles}. For one thread at a time.
 */
public final class SampleParser {
  private static final byte[] NOTHING = {};
  private static final Pattern POSITIONAL_NAME = Pattern.compile("[xX]\\d+");

  private final SampleOptions options;
  private final JsonCells json = new JsonCells(Set.of());
  private final DelimitedCells csv = new DelimitedCells(',', DecimalMark.POINT);
  private final BoundedCache<List<String>, Selection> selections = new BoundedCache<>();
  private final boolean excludesPositions;
  private Selection byPosition;
  private List<String> lastFields = List.of();
  private Selection byName;

  public SampleParser(SampleOptions options) {
    this.options = options;
    byPosition = Selection.of(options.columns(), options, i -> true);
    byName = Selection.of(lastFields, options, i -> true);
    excludesPositions = options.exclude().stream().anyMatch(POSITIONAL_NAME.asMatchPredicate());
  }

  /**
   * Parses one record.
   *
   * @param key UTF-8 text; a record without one has the default key
   * @param packed whether the record's header marks it as packed doubles
   */
  public Parsed parse(
      byte @Nullable [] key, byte @Nullable [] value, boolean packed, Origin origin) {
    byte[] bytes = value == null ? NOTHING : value;
    String name = Parsed.DEFAULT_KEY;
    if (key != null && key.length > 0) {
      boolean tooLong = key.length > options.maxKeyBytes();
      if (tooLong || !Texts.isUtf8(key, 0, key.length)) {
        return Envelope.of(name, origin, bytes)
            .reject(
                RejectionCause.BAD_KEY,
                tooLong ? options.keyTooLong() : "the key is not UTF-8 text");
      }
      name = new String(key, UTF_8);
    }
    Envelope envelope = Envelope.of(name, origin, bytes);
    if (value == null) {
      return envelope.reject(RejectionCause.TOMBSTONE, "the record is a tombstone, with no value");
    }
    if (value.length > options.maxSampleBytes()) {
      return envelope.reject(RejectionCause.TOO_LARGE, options.tooLarge());
    }
    return packed ? parsePacked(value, envelope) : parseText(stripped(value), envelope);
  }

  private Parsed parsePacked(byte[] value, Envelope envelope) {
    if (value.length % Double.BYTES != 0) {
      return envelope.reject(
          RejectionCause.MALFORMED,
          "packed doubles take 8 bytes each, but the record has " + value.length);
    }
    return positional(new PackedCells(PackedDoubles.decode(value)), envelope);
  }

  private Parsed parseText(byte[] text, Envelope envelope) {
    if (text.length == 0) {
      return envelope.reject(RejectionCause.MALFORMED, "the record is empty");
    }
    if (text[0] == '[' || text[0] == '{') {
      String fault = json.read(text);
      if (fault != null) {
        return envelope.reject(RejectionCause.MALFORMED, fault);
      }
      return json.isObject() ? named(envelope) : positional(json, envelope);
    }
    if (isBinary(text)) {
      return envelope.reject(
          RejectionCause.MALFORMED,
          "the record is not one line of text; packed doubles need the header %s: %s"
              .formatted(PackedDoubles.HEADER, PackedDoubles.CONTENT_TYPE));
    }
    if (!csv.split(text)) {
      return envelope.reject(RejectionCause.MALFORMED, "a quote is never closed");
    }
    if (csv.size() == 1 && !Cells.numeric(csv.number(0))) {
      return envelope.reject(
          RejectionCause.MALFORMED,
          "expected a JSON array, a JSON object or numbers between commas, found "
              + Texts.quote(csv.text(0)));
    }
    return positional(new UnambiguousCells(csv), envelope);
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
    return byPosition.read(cells, envelope, options);
  }

  private Parsed named(Envelope envelope) {
    List<String> fields = json.names();
    if (!fields.equals(lastFields)) {
      Selection known = selections.get(fields);
      if (known == null) {
        known = Selection.of(fields, options, i -> true);
        selections.put(fields, known, fields.size() + known.sources().length);
      }
      lastFields = fields;
      byName = known;
    }
    return byName.read(json, envelope, options);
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

  private static boolean isBinary(byte[] text) {
    for (byte b : text) {
      if (b >= 0 && b < ' ' && b != '\t') {
        return true;
      }
    }
    return false;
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
