package dev.spca.formats.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.cells.Texts;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The fields of a JSON object. One that is missing or of the wrong type is refused by its path. */
public final class JsonFields {
  private static final ObjectReader READER =
      JsonMapper.builder(
              new JsonFactoryBuilder()
                  .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
                  // Feature names are field names here: they are many, and of any length.
                  .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxNameLength(Integer.MAX_VALUE).build())
                  .build())
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .build()
          .reader();

  private final JsonNode node;
  private final String path;

  private JsonFields(JsonNode node, String path) {
    this.node = node;
    this.path = path;
  }

  public static JsonFields parse(byte[] json) {
    JsonNode root;
    try {
      root = READER.readTree(UTF_8.newDecoder().decode(ByteBuffer.wrap(json)).toString());
    } catch (CharacterCodingException e) {
      throw new InvalidInputException("the record is not UTF-8 text", e);
    } catch (JsonProcessingException e) {
      // After its first clause, Jackson's message speaks of its own settings.
      String cause = e.getOriginalMessage().split("[:(]", 2)[0].strip();
      throw new InvalidInputException("the record is not valid JSON: " + cause, e);
    }
    if (!root.isObject()) {
      throw new InvalidInputException("the record is not a JSON object");
    }
    return new JsonFields(root, "");
  }

  boolean has(String name) {
    return node.hasNonNull(name);
  }

  public String text(String name) {
    return expect(name, node.path(name), JsonNode::isTextual, "text").textValue();
  }

  List<String> texts(String name) {
    return elements(name, node.path(name), JsonNode::isTextual, "a list of text")
        .map(JsonNode::textValue)
        .toList();
  }

  /** The one of the choices whose label the field holds. */
  public <T> T choice(String name, T[] choices, Function<T, String> label) {
    String found = text(name);
    return Stream.of(choices)
        .filter(choice -> label.apply(choice).equals(found))
        .findFirst()
        .orElseThrow(() -> damaged(name, "has the unknown value " + Texts.quote(found)));
  }

  boolean flag(String name) {
    return expect(name, node.path(name), JsonNode::isBoolean, "true or false").booleanValue();
  }

  public long integer(String name) {
    return expect(name, node.path(name), n -> n.isInt() || n.isLong(), "a whole number")
        .longValue();
  }

  OptionalLong optionalInteger(String name) {
    return has(name) ? OptionalLong.of(integer(name)) : OptionalLong.empty();
  }

  long count(String name) {
    long count = integer(name);
    require(count >= 0, name, "must not be negative");
    return count;
  }

  int index(String name) {
    return expect(name, node.path(name), JsonFields::isIndex, "a whole number from 0").intValue();
  }

  double number(String name) {
    return expect(name, node.path(name), JsonFields::isNumber, "a number").doubleValue();
  }

  /** A number that only reports, so that it may be null, for NaN. */
  double measure(String name) {
    return node.path(name).isNull() ? Double.NaN : number(name);
  }

  OptionalDouble optionalNumber(String name) {
    return has(name) ? OptionalDouble.of(number(name)) : OptionalDouble.empty();
  }

  double[] numbers(String name) {
    return numbers(name, node.path(name));
  }

  double[] numbers(String name, int length) {
    double[] values = numbers(name);
    require(
        values.length == length, name, "has %d values, not %d".formatted(values.length, length));
    return values;
  }

  Map<String, Double> namedNumbers(String name) {
    JsonFields named = object(name);
    Map<String, Double> values = new LinkedHashMap<>();
    for (Map.Entry<String, JsonNode> entry : named.node.properties()) {
      require(isNumber(entry.getValue()), name, "must hold numbers only");
      values.put(entry.getKey(), entry.getValue().doubleValue());
    }
    return Collections.unmodifiableMap(values);
  }

  double[][] numberRows(String name) {
    return rows(name).map(row -> numbers(name, row)).toArray(double[][]::new);
  }

  /** The same, in which null is NaN. */
  double[][] measureRows(String name) {
    return rows(name)
        .map(
            row -> elements(name, row, each -> each.isNull() || isNumber(each), "lists of numbers"))
        .map(row -> row.mapToDouble(each -> each.asDouble(Double.NaN)).toArray())
        .toArray(double[][]::new);
  }

  int[][] indexRows(String name) {
    return rows(name)
        .map(row -> elements(name, row, JsonFields::isIndex, "lists of whole numbers from 0"))
        .map(row -> row.mapToInt(JsonNode::intValue).toArray())
        .toArray(int[][]::new);
  }

  JsonFields object(String name) {
    return new JsonFields(
        expect(name, node.path(name), JsonNode::isObject, "an object"), path + name + ".");
  }

  <T> List<T> objects(String name, Function<JsonFields, T> reader) {
    List<JsonNode> found =
        elements(name, node.path(name), JsonNode::isObject, "a list of objects").toList();
    return IntStream.range(0, found.size())
        .mapToObj(i -> reader.apply(new JsonFields(found.get(i), path + name + "[" + i + "].")))
        .toList();
  }

  public void require(boolean holds, String name, String fault) {
    if (!holds) {
      throw damaged(name, fault);
    }
  }

  InvalidInputException damaged(String name, String fault) {
    return new InvalidInputException("the record's field " + path + name + " " + fault);
  }

  private double[] numbers(String name, JsonNode list) {
    return elements(name, list, JsonFields::isNumber, "a list of numbers")
        .mapToDouble(JsonNode::doubleValue)
        .toArray();
  }

  private Stream<JsonNode> rows(String name) {
    return elements(name, node.path(name), JsonNode::isArray, "a list of lists");
  }

  private Stream<JsonNode> elements(
      String name, JsonNode list, Predicate<JsonNode> fits, String what) {
    expect(name, list, JsonNode::isArray, what);
    return IntStream.range(0, list.size()).mapToObj(i -> expect(name, list.get(i), fits, what));
  }

  private JsonNode expect(String name, JsonNode value, Predicate<JsonNode> fits, String what) {
    if (!fits.test(value)) {
      throw damaged(name, value.isMissingNode() ? "is missing" : "must be " + what);
    }
    return value;
  }

  private static boolean isNumber(JsonNode value) {
    return value.isNumber() && Double.isFinite(value.doubleValue());
  }

  private static boolean isIndex(JsonNode value) {
    return value.isInt() && value.intValue() >= 0;
  }
}
