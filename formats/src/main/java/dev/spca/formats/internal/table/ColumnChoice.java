package dev.spca.formats.internal.table;

import dev.spca.core.internal.model.Rows;
import dev.spca.formats.internal.cells.NameIndex;
import dev.spca.formats.internal.cells.NamePatterns;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.sample.Selection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Applies the flags that name columns to a table's names, and refuses names it lacks. */
final class ColumnChoice {
  private final List<String> names;
  private final Input input;
  private final NameIndex index;

  ColumnChoice(List<String> names, Input input) {
    this.names = names;
    this.input = input;
    index = new NameIndex(names);
  }

  /**
   * Names for a table without a header: x1, x2, … by position, unless --columns gives others, to
   * all the columns or to those that are {@code numeric} and not the key.
   */
  static List<String> positionalNames(int width, IntPredicate numeric, Input input) {
    List<String> names = new ArrayList<>(Rows.positionalNames(width));
    NameIndex index = new NameIndex(names);
    List<String> patterns = input.options().samples().patterns();
    boolean newNames =
        !patterns.isEmpty() && names.stream().noneMatch(input.options().samples()::admits);
    List<String> given = newNames ? patterns : input.options().samples().columns();
    FieldOptions fields = input.options().samples().fields();
    if (!fields.namesFrom().isEmpty() || given.stream().allMatch(name -> index.find(name) >= 0)) {
      return names;
    }
    if (given.size() == width) {
      return given;
    }
    String key = input.options().key();
    Set<Integer> taken =
        Stream.concat(
                Stream.of(key, fields.time()).filter(Objects::nonNull),
                input.options().samples().exclude().stream())
            .map(index::find)
            .collect(Collectors.toSet());
    int[] free =
        IntStream.range(0, width).filter(j -> numeric.test(j) && !taken.contains(j)).toArray();
    if (free.length != given.size()) {
      throw input.invalid(
          "the file has no header and %d columns of numbers, but --columns has %d names; name them all, or choose among x1 to x%d"
              .formatted(free.length, given.size(), width));
    }
    for (int i = 0; i < free.length; i++) {
      names.set(free[i], given.get(i));
    }
    return names;
  }

  /** The key's column, or −1. */
  int key() {
    String key = input.options().key();
    return key == null ? -1 : require("--key", key);
  }

  /** The time's column, or −1. */
  int time() {
    String time = input.options().samples().fields().time();
    return time == null ? -1 : require("--time", time);
  }

  /** The columns whose cells name a line's readings. */
  int[] nameColumns() {
    return input.options().samples().fields().namesFrom().stream()
        .mapToInt(name -> require("--names-from", name))
        .toArray();
  }

  /** The columns of the key, the time and the readings' names, which are never features. */
  IntStream flagged() {
    return IntStream.concat(IntStream.of(key(), time()), Arrays.stream(nameColumns()))
        .filter(j -> j >= 0);
  }

  /**
   * The options that choose the columns of values, in the table's own spelling. With --names-from,
   * --columns and --exclude name readings, which {@link ReadingNames} chooses among.
   */
  SampleOptions options() {
    SampleOptions samples = input.options().samples();
    FieldOptions fields = samples.fields();
    if (fields.featuresAt() != null) {
      throw input.invalid("--features-at is for JSON; in a table, --columns chooses the features");
    }
    boolean readings = !fields.namesFrom().isEmpty();
    List<String> exclude =
        new ArrayList<>(
            spelled(
                "--exclude",
                samples.exclude().stream()
                    .filter(name -> !readings || index.find(name) >= 0)
                    .toList()));
    flagged().mapToObj(names::get).forEach(exclude::add);
    List<String> columns = readings ? List.of() : spelled("--columns", samples.columns());
    if (fields.valuesFrom() != null) {
      columns = spelled("--values-from", List.of(fields.valuesFrom()));
      if (exclude.containsAll(columns)) {
        throw input.invalid(
            "--values-from " + Texts.quote(columns.get(0)) + " is named by another flag too");
      }
    }
    SampleOptions rest = samples.withColumns(List.of()).withExclude(exclude);
    if (readings || samples.patterns().isEmpty()) {
      return rest.withColumns(columns);
    }
    List<String> matched = spelled("--columns", samples.patterns());
    boolean literal = samples.patterns().stream().allMatch(name -> index.find(name) >= 0);
    return literal ? rest.withColumns(matched) : rest.choosing(samples.patterns());
  }

  /** Throws unless the selection has features, and not too many. */
  static void requireFeatures(Selection selection, Input input) {
    int count = selection.sources().length;
    SampleOptions samples = input.options().samples();
    if (count == 0) {
      throw input.doubt("no column of numbers is left to use as a feature");
    }
    if (count > samples.featureLimit()) {
      throw input.invalid(
          samples.tooManyFeatures(count) + ", or give --transpose if each line is a feature");
    }
  }

  private List<String> spelled(String flag, List<String> wanted) {
    return wanted.stream().flatMap(name -> matching(flag, name).stream()).toList();
  }

  /** A column's own name is never taken for a pattern. */
  private List<String> matching(String flag, String name) {
    List<String> found =
        NamePatterns.isPattern(name) && index.find(name) < 0
            ? names.stream().filter(column -> NamePatterns.matches(name, column)).toList()
            : List.of();
    return found.isEmpty() ? List.of(names.get(require(flag, name))) : found;
  }

  private int require(String flag, String name) {
    int position = index.find(name);
    if (position >= 0) {
      return position;
    }
    String fault =
        position == NameIndex.ABSENT
            ? "is not a column"
            : "matches several columns; give its exact letter case";
    throw input.invalid(
        "%s %s %s; the columns are %s"
            .formatted(flag, Texts.quote(name), fault, Texts.list(names)));
  }
}
