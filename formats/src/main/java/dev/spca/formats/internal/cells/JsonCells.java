package dev.spca.formats.internal.cells;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The elements of one JSON array, or the fields of one JSON object. */
public final class JsonCells implements Cells {
  private static final String NESTED_ARRAY = "[…]";
  private static final String NESTED_OBJECT = "{…}";

  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .streamReadConstraints(StreamReadConstraints.builder().maxNestingDepth(32).build())
          .build();

  private final NumberScanner scanner = new NumberScanner(DecimalMark.POINT);
  private final BoundedCache<List<String>, List<String>> knownNames = new BoundedCache<>();
  private final List<String> fields = new ArrayList<>();
  private final Set<String> verbatimFields;
  private List<String> names = List.of();
  private double[] numbers = new double[16];
  private @Nullable String[] texts = new String[16];
  private int size;
  private boolean object;

  /**
   * Keeps the spelling of numbers in {@code verbatimFields}, since a key or label must not round.
   */
  public JsonCells(Set<String> verbatimFields) {
    this.verbatimFields = verbatimFields;
  }

  /** Reads a record. Returns what is wrong with it, or null. */
  public @Nullable String read(byte[] bytes) {
    object = false;
    if (verbatimFields.isEmpty() && readPlainArray(bytes)) {
      return null;
    }
    size = 0;
    try (JsonParser parser = JSON.createParser(bytes)) {
      return read(parser);
    } catch (JsonEOFException e) {
      return "malformed JSON: it ends too early";
    } catch (StreamConstraintsException e) {
      return "malformed JSON: it is nested too deeply, or a name or number is too long";
    } catch (JsonProcessingException e) {
      return "malformed JSON: " + Texts.shorten(e.getOriginalMessage().split(":| \\(for ", 2)[0]);
    } catch (IOException e) {
      return "malformed JSON: it is not UTF-8";
    }
  }

  private @Nullable String read(JsonParser parser) throws IOException {
    JsonToken token = parser.nextToken();
    if (token == JsonToken.START_ARRAY) {
      while ((token = parser.nextToken()) != JsonToken.END_ARRAY) {
        addValue(
            parser, token, !verbatimFields.isEmpty() && verbatimFields.contains("x" + (size + 1)));
      }
    } else if (token == JsonToken.START_OBJECT) {
      object = true;
      fields.clear();
      for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
        fields.add(name);
        addValue(parser, parser.nextToken(), verbatimFields.contains(name));
      }
    } else {
      return "expected a JSON array or object";
    }
    if (parser.nextToken() != null) {
      return "malformed JSON: more follows the first value";
    }
    return object && !fields.equals(names) ? adoptNames() : null;
  }

  private @Nullable String adoptNames() {
    List<String> known = knownNames.get(fields);
    if (known == null) {
      Set<String> seen = new HashSet<>();
      for (String name : fields) {
        if (!seen.add(name)) {
          return "the field " + Texts.quote(name) + " appears twice";
        }
      }
      known = List.copyOf(fields);
      knownNames.put(known, known, known.size());
    }
    names = known;
    return null;
  }

  private void addValue(JsonParser parser, JsonToken token, boolean verbatim) throws IOException {
    switch (token) {
      case VALUE_NUMBER_FLOAT, VALUE_NUMBER_INT -> {
        String text = verbatim ? parser.getText() : null;
        double value = parser.getDoubleValue();
        add(Double.isInfinite(value) ? INFINITE : value, text);
      }
      case VALUE_NULL -> add(Double.NaN, "");
      case VALUE_STRING -> {
        String text = Texts.trim(parser.getText());
        // Nothing in one record tells whether "1,234" is above a thousand.
        add(verbatim || text.indexOf(',') >= 0 ? TEXT : DecimalMark.POINT.read(text), text);
      }
      case START_ARRAY, START_OBJECT -> {
        parser.skipChildren();
        add(TEXT, token == JsonToken.START_ARRAY ? NESTED_ARRAY : NESTED_OBJECT);
      }
      default -> add(TEXT, parser.getText());
    }
  }

  /** The fast path, for an array of nothing but plain numbers. */
  private boolean readPlainArray(byte[] bytes) {
    int end = bytes.length - 1;
    if (end < 2 || bytes[0] != '[' || bytes[end] != ']') {
      return false;
    }
    size = 0;
    for (int at = 1; ; at++) {
      at = scanner.scan(bytes, bytes[at] == ' ' ? at + 1 : at, end);
      if (at == NumberScanner.NONE) {
        return false;
      }
      add(scanner.value(), null);
      if (bytes[at] != ',') {
        return at == end;
      }
    }
  }

  private void add(double number, @Nullable String text) {
    if (size == numbers.length) {
      numbers = Arrays.copyOf(numbers, 2 * size);
      texts = Arrays.copyOf(texts, 2 * size);
    }
    numbers[size] = number;
    texts[size++] = text;
  }

  /** Whether a cell's text only stands in for an array or an object. */
  public static boolean isNested(String text) {
    return text.equals(NESTED_ARRAY) || text.equals(NESTED_OBJECT);
  }

  public boolean isObject() {
    return object;
  }

  /** An object's field names; objects with the same fields share one list. */
  public List<String> names() {
    return names;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public double number(int index) {
    return numbers[index];
  }

  @Override
  public String text(int index) {
    String text = texts[index];
    return text != null ? text : Double.toString(numbers[index]);
  }
}
