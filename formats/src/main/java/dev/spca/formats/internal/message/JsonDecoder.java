package dev.spca.formats.internal.message;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.NumberScanner;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.BadMessage;
import dev.spca.formats.internal.sample.Limits;
import java.io.IOException;
import java.util.BitSet;
import java.util.Collection;
import java.util.Set;
import java.util.TreeSet;

/** Decodes one JSON array or object. For one thread at a time. */
public final class JsonDecoder implements Decoder {
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxNestingDepth(Limits.DEPTH).build())
          .build();

  /** A double holds every integer of so many digits. */
  private static final int EXACT_DIGITS = 15;

  private final NumberScanner scanner = new NumberScanner(DecimalMark.POINT);
  private final Fields plainArray = Fields.array(16);
  private final Set<String> verbatim = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);

  /** The lengths of those names, which rule most others out at no cost. */
  private final BitSet verbatimLengths = new BitSet();

  private int lastSize = 16;

  /**
   * A decoder that rounds numbers to doubles.
   *
   * @param verbatimFields those whose numbers keep their spelling, since a key or label is a name
   */
  public JsonDecoder(Collection<String> verbatimFields) {
    for (String path : verbatimFields) {
      verbatim.add(path);
      verbatim.add(path.substring(path.lastIndexOf('.') + 1));
    }
    verbatim.forEach(name -> verbatimLengths.set(name.length()));
  }

  @Override
  public boolean decode(byte[] record, Output out) throws BadMessage {
    byte[] text = Texts.stripped(record);
    if (text.length == 0 || (text[0] != '[' && text[0] != '{')) {
      return false;
    }
    Fields document = decode(text);
    out.document(
        MessageReader.isRow(document)
            ? DecodingReport.Shape.JSON_ARRAY
            : DecodingReport.Shape.JSON_OBJECT,
        document);
    return true;
  }

  /** The result holds until the next call. */
  public Fields decode(byte[] bytes) throws BadMessage {
    if (verbatim.isEmpty() && readPlainArray(bytes)) {
      return plainArray;
    }
    try (JsonParser parser = JSON.createParser(bytes)) {
      JsonToken token = parser.nextToken();
      if (token == null || !token.isStructStart()) {
        throw BadMessage.malformed("expected a JSON array or object");
      }
      Fields root = read(parser, token, lastSize);
      if (parser.nextToken() != null) {
        throw BadMessage.malformed("malformed JSON: more follows the first value");
      }
      lastSize = root.size();
      return root;
    } catch (JsonEOFException e) {
      throw BadMessage.malformed("malformed JSON: it ends too early");
    } catch (StreamConstraintsException e) {
      throw BadMessage.malformed(
          "malformed JSON: it is nested too deeply, or a name or number is too long");
    } catch (JsonProcessingException e) {
      throw BadMessage.malformed(
          "malformed JSON: " + Texts.shorten(e.getOriginalMessage().split(":| \\(for ", 2)[0]));
    } catch (IOException e) {
      throw BadMessage.malformed("malformed JSON: it is not UTF-8");
    }
  }

  private Fields read(JsonParser parser, JsonToken start, int capacity) throws IOException {
    if (start == JsonToken.START_ARRAY) {
      Fields array = Fields.array(capacity);
      for (JsonToken token; (token = parser.nextToken()) != JsonToken.END_ARRAY; ) {
        add(
            array,
            parser,
            token,
            !verbatim.isEmpty() && verbatim.contains("x" + (array.size() + 1)));
      }
      return array;
    }
    Fields object = Fields.object(capacity);
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      add(
          object.name(name),
          parser,
          parser.nextToken(),
          verbatimLengths.get(name.length()) && verbatim.contains(name));
    }
    return object;
  }

  private void add(Fields into, JsonParser parser, JsonToken token, boolean keepSpelling)
      throws IOException {
    switch (token) {
      case VALUE_NUMBER_FLOAT, VALUE_NUMBER_INT -> {
        if (keepSpelling
            || (token == JsonToken.VALUE_NUMBER_INT && parser.getTextLength() > EXACT_DIGITS)) {
          String spelling = parser.getText();
          into.addNumber(parser.getDoubleValue(), spelling);
        } else {
          into.addNumber(parser.getDoubleValue());
        }
      }
      case VALUE_NULL -> into.addNull();
      case VALUE_STRING -> into.addText(parser.getText());
      case START_ARRAY, START_OBJECT -> into.addChild(read(parser, token, 0));
      default -> into.addBoolean(token == JsonToken.VALUE_TRUE);
    }
  }

  /** The fast path, for an array of nothing but plain numbers. */
  private boolean readPlainArray(byte[] bytes) {
    int end = bytes.length - 1;
    if (end < 2 || bytes[0] != '[' || bytes[end] != ']') {
      return false;
    }
    plainArray.clear();
    for (int at = 1; ; at++) {
      at = plainArray.addRun(scanner, bytes, at);
      at = scanner.scan(bytes, bytes[at] == ' ' ? at + 1 : at, end);
      if (at == NumberScanner.NONE) {
        return false;
      }
      plainArray.addNumber(scanner.value());
      if (bytes[at] != ',') {
        return at == end;
      }
    }
  }
}
