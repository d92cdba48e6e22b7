package dev.spca.flink.internal.sql;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.online.Settings;
import dev.spca.core.internal.options.ModelOptions;
import dev.spca.core.internal.options.Option;
import dev.spca.core.internal.options.OptionValues;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Reads a learner's options from one text, in which they are spelled as the command's flags. */
final class OptionText {
  private static final List<Option<?>> KNOWN =
      Stream.of(ModelOptions.ALL, Settings.OPTIONS)
          .flatMap(group -> group.options().stream())
          .toList();

  private OptionText() {}

  /** Throws {@link InvalidInputException}, naming the option, if one will not do. */
  static OptionValues parse(String text) {
    OptionValues values = new OptionValues();
    Set<String> seen = new HashSet<>();
    Iterator<String> words = Stream.of(text.split("\\s+", -1)).filter(w -> !w.isEmpty()).iterator();
    while (words.hasNext()) {
      String[] parts = words.next().split("=", 2);
      Option<?> option = named(parts[0]);
      if (!seen.add(parts[0])) {
        throw new InvalidInputException(parts[0] + " is given twice");
      }
      if (option.label().isEmpty()) {
        if (parts.length > 1) {
          throw new InvalidInputException(parts[0] + " takes no value");
        }
        set(values, option, "true");
      } else if (parts.length > 1 || words.hasNext()) {
        set(values, option, parts.length > 1 ? parts[1] : words.next());
      } else {
        throw new InvalidInputException(parts[0] + " needs a value");
      }
    }
    return values;
  }

  private static Option<?> named(String flag) {
    List<String> flags = KNOWN.stream().map(option -> "--" + option.name()).toList();
    if (!flags.contains(flag)) {
      throw new InvalidInputException(
          "unknown option '%s'; the options are %s".formatted(flag, String.join(" ", flags)));
    }
    return KNOWN.get(flags.indexOf(flag));
  }

  private static <T> void set(OptionValues values, Option<T> option, String text) {
    values.set(option, option.parse(text));
  }
}
