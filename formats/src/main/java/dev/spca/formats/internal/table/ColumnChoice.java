package dev.spca.formats.internal.table;

import dev.spca.core.internal.model.Rows;
import dev.spca.formats.internal.cells.NameIndex;
import dev.spca.formats.internal.cells.NamePatterns;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.FieldMapping;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.sample.Selection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Applies the flags that name columns to a table's names, and refuses names it lacks. */
final class ColumnChoice {
  private final List<String> names;
  private final TableFile input;
  private final NameIndex index;
  private final SampleOptions options;
  private final FieldMapping mapping;
  private final BitSet excluded;

  ColumnChoice(List<String> names, TableFile input) {
    this.names = names;
    this.input = input;
    index = new NameIndex(names);
    options = checkedOptions();
    excluded = NamePatterns.covered(options.exclude(), names);
    mapping = new FieldMapping(names, "", input.options().key(), options);
    String value = options.fields().valuesFrom();
    if (value != null && (mapping.hasRole(index.find(value)) || excluded.get(index.find(value)))) {
      throw input.invalid(
          "--values-from "
              + Texts.quote(names.get(index.find(value)))
              + " is named by another flag too");
    }
  }

  /**
   * Names for a table without a header: x1, x2, … by position, unless --columns gives others, to
   * all the columns or to those that are {@code numeric} and not the key.
   */
  static List<String> positionalNames(int width, IntPredicate numeric, TableFile input) {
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
                Stream.of(key, fields.time()).flatMap(flag -> FieldMapping.partsOf(flag).stream()),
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

  FieldMapping mapping() {
    return mapping;
  }

  /** The first rows' times. */
  List<String> times(List<Column> columns) {
    return IntStream.range(0, columns.get(0).cells().size())
        .mapToObj(i -> mapping.timeOf(j -> columns.get(j).cells().get(i)))
        .toList();
  }

  /** Whether the flags name the columns of values, rather than leave that to what they hold. */
  boolean isExplicit() {
    return options.fields().valuesFrom() != null
        || (!namesReadings() && !options.columns().isEmpty());
  }

  /** Whether a flag gives a column another use than that of a feature. */
  boolean isSetApart(int column) {
    return mapping.hasRole(column) || excluded.get(column);
  }

  /**
   * The columns of values. With --names-from, --columns names readings and not these.
   *
   * @param eligible which columns may be among them, unless the choice {@linkplain #isExplicit is
   *     explicit}
   */
  Selection values(IntPredicate eligible) {
    if (!namesReadings()) {
      return mapping.features("", eligible);
    }
    int[] columns =
        Arrays.stream(mapping.candidates())
            .filter(j -> isExplicit() || (eligible.test(j) && !excluded.get(j)))
            .toArray();
    return new Selection(Arrays.stream(columns).mapToObj(names::get).toList(), columns);
  }

  private boolean namesReadings() {
    return !input.options().samples().fields().namesFrom().isEmpty();
  }

  /** The options, with --columns in the table's own spelling. */
  private SampleOptions checkedOptions() {
    SampleOptions samples = input.options().samples();
    FieldOptions fields = samples.fields();
    if (fields.featuresAt() != null) {
      throw input.invalid("--features-at is for JSON; in a table, --columns chooses the features");
    }
    spelled("--exclude", namesReadings() ? List.of() : samples.exclude());
    requireParts("--key", input.options().key());
    requireParts("--time", fields.time());
    fields.namesFrom().forEach(name -> require("--names-from", name));
    Stream.ofNullable(fields.valuesFrom()).forEach(name -> require("--values-from", name));
    if (namesReadings()) {
      return samples;
    }
    if (samples.patterns().isEmpty()) {
      return samples.withColumns(spelled("--columns", samples.columns()));
    }
    List<String> matched = spelled("--columns", samples.patterns());
    boolean literal = samples.patterns().stream().allMatch(name -> index.find(name) >= 0);
    return literal ? samples.withColumns(matched) : samples;
  }

  /** Throws unless the selection has features, and not too many. */
  static void requireFeatures(Selection selection, TableFile input) {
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

  private void requireParts(String flag, @Nullable String given) {
    if (given != null) {
      (index.find(given) >= 0 ? Stream.of(given) : Stream.of(given.split(",", -1)))
          .forEach(name -> require(flag, name));
    }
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
