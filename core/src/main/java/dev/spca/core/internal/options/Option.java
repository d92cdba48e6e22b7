package dev.spca.core.internal.options;

import dev.spca.core.InvalidInputException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The one declaration of a setting. Its flag, its YAML key, the check of its range and its row in
 * the manual all follow from this.
 *
 * @param name the flag without its dashes
 * @param label what the help calls the value; empty for a switch, which takes none
 * @param parser reads the flag's value; it gives null for "auto", and throws {@link
 *     IllegalArgumentException} for anything that it cannot read
 * @param choices the values that it takes, if they are few
 * @param fallback the default; null where the value is found automatically
 * @param shownDefault the default as the help gives it; empty to give none
 * @param range the valid values in words, to follow "must be"
 */
public record Option<T>(
    String name,
    String label,
    Function<String, @Nullable T> parser,
    List<String> choices,
    @Nullable T fallback,
    String shownDefault,
    Predicate<T> valid,
    String range,
    String help) {
  private static final Pattern NAME =
      Pattern.compile(",(?: *\"((?:[^\"]|\"\")*+)\" *(?=,|$)|([^,]*))");

  /** An option that a parser of its own reads. */
  public static <T> Option<T> of(
      String name, String label, Function<String, @Nullable T> parser, String range) {
    return new Option<>(name, label, parser, List.of(), null, "", value -> true, range, "");
  }

  /** A switch, which is off by default. */
  public static Option<Boolean> flag(String name) {
    return Option.<Boolean>of(name, "", Boolean::valueOf, "").byDefault(false, "");
  }

  public static Option<String> text(String name, String label) {
    return of(name, label, text -> text, "");
  }

  /** Names with commas between them, and none by default. The flag may be repeated. */
  public static Option<List<String>> names(String name, String label) {
    return Option.<List<String>>of(name, label, Option::names, "").byDefault(List.of(), "");
  }

  /** A name that has a comma is in double quotes, as in a CSV file. */
  private static List<String> names(String text) {
    return NAME.matcher("," + text)
        .results()
        .map(
            name ->
                name.group(1) != null ? name.group(1).replace("\"\"", "\"") : name.group(2).strip())
        .toList();
  }

  public static Option<Integer> integer(String name, String label) {
    return of(name, label, Integer::valueOf, "a whole number");
  }

  public static Option<Long> count(String name, String label) {
    return of(name, label, Long::valueOf, "a whole number");
  }

  public static Option<Double> number(String name, String label) {
    return of(name, label, Double::valueOf, "a number");
  }

  /** Numbers with commas between them. */
  public static Option<List<Double>> numbers(String name, String label) {
    return of(
        name,
        label,
        text -> Stream.of(text.split(",", -1)).map(Double::valueOf).toList(),
        "numbers");
  }

  /** A number of seconds, which may have a fraction. */
  public static Option<Duration> seconds(String name) {
    return of(name, "SECONDS", DurationText::seconds, "a number of seconds, from 0 up");
  }

  public static Option<Duration> duration(String name) {
    return of(
        name,
        "DURATION",
        DurationText::withUnit,
        "a duration such as 500ms, 1s, 10m, 1h or 1d, in whole milliseconds");
  }

  /** One of an enum's constants, by its name or its {@code toString}, in any case. */
  public static <E extends Enum<E>> Option<E> choice(String name, E fallback) {
    List<E> all = List.of(fallback.getDeclaringClass().getEnumConstants());
    Function<E, String> spelled = each -> each.toString().toLowerCase(Locale.ROOT);
    List<String> choices = all.stream().map(spelled).toList();
    Function<String, @Nullable E> parser =
        text ->
            all.stream()
                .filter(
                    each ->
                        text.equalsIgnoreCase(each.name())
                            || text.equalsIgnoreCase(each.toString()))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(text));
    return new Option<>(
        name,
        choices.size() > 3 ? "NAME" : String.join("|", choices),
        parser,
        choices,
        fallback,
        spelled.apply(fallback),
        value -> true,
        "one of " + String.join(", ", choices),
        "");
  }

  /** Whether it is one of {@link #names}. */
  public boolean isRepeatable() {
    return range.isEmpty() && fallback instanceof List<?>;
  }

  public Option<T> byDefault(T value) {
    return byDefault(value, value.toString());
  }

  public Option<T> byDefault(@Nullable T value, String shown) {
    return new Option<>(name, label, parser, choices, value, shown, valid, range, help);
  }

  /** With no value by default, or when it is given as "auto". */
  public Option<T> automatic() {
    Function<String, @Nullable T> orAuto =
        text -> text.equalsIgnoreCase("auto") ? null : parser.apply(text);
    return new Option<>(name, label, orAuto, choices, null, "auto", valid, range, help);
  }

  public Option<T> within(Predicate<T> test, String words) {
    return new Option<>(name, label, parser, choices, fallback, shownDefault, test, words, help);
  }

  public Option<T> help(String text) {
    return new Option<>(name, label, parser, choices, fallback, shownDefault, valid, range, text);
  }

  /** Reads a flag's value, and throws {@link InvalidInputException} unless it is in range. */
  public @Nullable T parse(String text) {
    try {
      T value = parser.apply(text);
      return value == null ? null : check(value);
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException("--%s must be %s, not '%s'".formatted(name, range, text), e);
    }
  }

  /** The value, unless it is out of range; then this throws {@link InvalidInputException}. */
  public T check(T value) {
    if (!valid.test(value)) {
      throw new InvalidInputException("%s must be %s, not %s".formatted(name, range, value));
    }
    return value;
  }
}
