package dev.spca.commandline.internal.flags;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.yaml.YAMLFactory;
import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.options.Option;
import dev.spca.core.internal.options.OptionValues;
import dev.spca.formats.internal.cells.Texts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;

/**
 * Reads settings by pattern: a YAML list of entries that each have a {@code match} and some
 * options.
 */
public final class KeySettings {
  static final String FIELD = "keys";
  private static final String MATCH = "match";

  private KeySettings() {}

  /**
   * What {@code maker} makes of each entry's pattern and values, in their order.
   *
   * @param text the list, or a configuration that has it
   * @param base the values that an entry does not give
   * @throws InvalidInputException naming the line of a mistake
   */
  public static <R> List<R> read(
      String text,
      OptionValues base,
      List<Option<?>> allowed,
      BiFunction<String, OptionValues, R> maker) {
    try (JsonParser yaml = new YAMLFactory().createParser(text)) {
      if (yaml.nextToken() == JsonToken.START_OBJECT) {
        while (yaml.nextToken() == JsonToken.FIELD_NAME && !yaml.currentName().equals(FIELD)) {
          yaml.nextToken();
          yaml.skipChildren();
        }
        yaml.nextToken();
      }
      List<R> rules = new ArrayList<>();
      boolean isList = yaml.currentToken() == JsonToken.START_ARRAY;
      while (isList && yaml.nextToken() == JsonToken.START_OBJECT) {
        rules.add(readEntry(yaml, base.copy(), allowed, maker));
      }
      if (yaml.currentToken() != JsonToken.END_ARRAY) {
        throw mistake(lineOf(yaml), "it must be a list of entries such as '- match: \"pump-*\"'");
      }
      return rules;
    } catch (IOException e) {
      throw new InvalidInputException("--keys is not valid YAML", e);
    }
  }

  private static <R> R readEntry(
      JsonParser yaml,
      OptionValues values,
      List<Option<?>> allowed,
      BiFunction<String, OptionValues, R> maker)
      throws IOException {
    int first = lineOf(yaml);
    String pattern = "";
    while (yaml.nextToken() == JsonToken.FIELD_NAME) {
      String name = yaml.currentName();
      int line = lineOf(yaml);
      if (!yaml.nextToken().isScalarValue() || yaml.currentToken() == JsonToken.VALUE_NULL) {
        throw mistake(line, Texts.quote(name) + " needs one value");
      }
      if (name.equals(MATCH)) {
        pattern = yaml.getText();
      } else {
        Option<?> option =
            allowed.stream()
                .filter(each -> each.name().equals(name))
                .findFirst()
                .orElseThrow(
                    () ->
                        mistake(
                            line,
                            Texts.quote(name) + " is no option that can differ from key to key"));
        set(values, option, yaml.getText(), line);
      }
    }
    if (pattern.isEmpty()) {
      throw mistake(first, "the entry needs a match, such as \"pump-*\"");
    }
    try {
      return maker.apply(pattern, values);
    } catch (InvalidInputException e) {
      throw mistake(first, String.valueOf(e.getMessage()));
    }
  }

  private static <T> void set(OptionValues values, Option<T> option, String text, int line) {
    try {
      values.set(option, option.parse(text)).find(option);
    } catch (InvalidInputException e) {
      throw mistake(line, String.valueOf(e.getMessage()));
    }
  }

  private static int lineOf(JsonParser yaml) {
    return yaml.currentTokenLocation().getLineNr();
  }

  private static InvalidInputException mistake(int line, String words) {
    return new InvalidInputException("in %s, line %d: %s".formatted(FIELD, line, words));
  }
}
