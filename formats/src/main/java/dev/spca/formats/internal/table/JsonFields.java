package dev.spca.formats.internal.table;

import dev.spca.core.internal.model.Rows;
import dev.spca.formats.internal.cells.BoundedCache;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.JsonCells;
import dev.spca.formats.internal.cells.NameIndex;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.sample.Selection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which fields of a JSON Lines file are features, learned from its rows as they come. */
final class JsonFields {
  private static final int MAX_FIELDS = 200_000;

  /**
   * How to read the rows that have one list of fields.
   *
   * @param key the key's position, or a negative number
   * @param unproven the features' positions that have shown neither a number nor text
   */
  record Shape(int key, Selection features, int[] unproven) {}

  /** For each field seen with a value, whether it holds numbers. */
  private final Map<String, Boolean> numeric = new HashMap<>();

  private final BoundedCache<List<String>, Shape> shapes = new BoundedCache<>();
  private final List<String> arrayNames;
  private final List<String> labels;
  private final SampleOptions options;
  private final @Nullable String key;
  private final boolean named;
  private final int arrayWidth;
  private boolean settled = true;

  JsonFields(List<Line> head, Input input) {
    JsonCells cells = new JsonCells(Set.of());
    Map<String, Tally> byName = new LinkedHashMap<>();
    List<Tally> byPosition = new ArrayList<>();
    Map<Integer, Integer> widths = new LinkedHashMap<>();
    for (Line line : head) {
      if (line.oversized() || cells.read(JsonTable.utf8(line)) != null) {
        continue;
      }
      if (!cells.isObject()) {
        widths.merge(cells.size(), 1, Integer::sum);
      }
      for (int i = 0; i < cells.size(); i++) {
        if (cells.isObject()) {
          byName.computeIfAbsent(cells.names().get(i), name -> new Tally()).add(cells, i);
        } else {
          if (i == byPosition.size()) {
            byPosition.add(new Tally());
          }
          byPosition.get(i).add(cells, i);
        }
      }
    }
    boolean objects = !byName.isEmpty();
    arrayWidth =
        widths.isEmpty()
            ? byName.size()
            : Collections.max(widths.entrySet(), Map.Entry.comparingByValue()).getKey();
    // Arrays among objects go by position, and are matched to their key's features later.
    arrayNames =
        objects
            ? List.of()
            : ColumnChoice.positionalNames(arrayWidth, j -> !byPosition.get(j).isText(), input);
    for (int j = 0; j < arrayNames.size(); j++) {
      byName.put(arrayNames.get(j), byPosition.get(j));
    }
    named = objects || !arrayNames.equals(Rows.positionalNames(arrayWidth));

    List<String> names = List.copyOf(byName.keySet());
    ColumnChoice choice = new ColumnChoice(names, input);
    options = choice.options();
    key = choice.key() < 0 ? null : names.get(choice.key());
    byName.forEach((name, tally) -> judge(name, tally, input));
    labels =
        byName.entrySet().stream()
            .filter(field -> isLabel(field.getKey(), field.getValue()))
            .map(Map.Entry::getKey)
            .limit(Table.MAX_LABELS)
            .toList();
  }

  private boolean isLabel(String name, Tally tally) {
    boolean leftOut =
        options.exclude().contains(name) || (tally.isText() && !options.columns().contains(name));
    return leftOut && !name.equals(key) && !JsonCells.isNested(tally.example);
  }

  private void judge(String name, Tally tally, Input input) {
    if (tally.isText() && options.columns().isEmpty() && !options.exclude().contains(name)) {
      leaveOut(name, tally.example, input);
      settled &= Column.isDateOrTime(tally.example);
    } else if (tally.numbers > 0) {
      numeric.put(name, true);
    }
  }

  private void leaveOut(String name, String example, Input input) {
    numeric.put(name, false);
    input.notice(
        name,
        "left out the field %s, which holds text such as %s"
            .formatted(Texts.quote(name), Texts.quote(example)));
  }

  @Nullable String key() {
    return key;
  }

  List<String> labels() {
    return labels;
  }

  /** The row's text in each of the labels; empty where it lacks the field. */
  List<String> labelsOf(JsonCells cells) {
    List<String> names = cells.isObject() ? cells.names() : arrayNames;
    return labels.stream().map(names::indexOf).map(i -> i < 0 ? "" : cells.text(i)).toList();
  }

  /** The fields whose numbers are names, and must keep their spelling. */
  Set<String> verbatim() {
    return Stream.concat(Stream.ofNullable(key), labels.stream())
        .collect(Collectors.toUnmodifiableSet());
  }

  boolean isNamed() {
    return named;
  }

  boolean isSettled() {
    return settled;
  }

  int arrayWidth() {
    return arrayWidth;
  }

  Shape shapeOf(JsonCells cells, Input input) {
    if (!cells.isObject() && arrayNames.isEmpty()) {
      return new Shape(-1, Selection.all(cells.size()), new int[0]);
    }
    List<String> names = cells.isObject() ? cells.names() : arrayNames;
    Shape shape = shapeOf(names, cells.isObject());
    boolean learned = false;
    for (int i : shape.unproven()) {
      if (!Double.isNaN(cells.number(i)) && numeric.size() < MAX_FIELDS) {
        if (cells.number(i) == Cells.TEXT) {
          leaveOut(names.get(i), cells.text(i), input);
        } else {
          numeric.put(names.get(i), true);
        }
        learned = true;
      }
    }
    if (!learned) {
      return shape;
    }
    shapes.clear();
    return shapeOf(names, cells.isObject());
  }

  private Shape shapeOf(List<String> names, boolean object) {
    Shape shape = shapes.get(names);
    if (shape == null) {
      Selection features =
          Selection.of(names, options, i -> numeric.getOrDefault(names.get(i), true));
      int[] sources = features.sources();
      if (!object && features.names().equals(Rows.positionalNames(sources.length))) {
        features = new Selection(List.of(), sources);
      }
      int[] unproven =
          Arrays.stream(sources)
              .filter(i -> options.columns().isEmpty() && !numeric.containsKey(names.get(i)))
              .toArray();
      shape = new Shape(key == null ? -1 : new NameIndex(names).find(key), features, unproven);
      shapes.put(names, shape, names.size());
    }
    return shape;
  }

  /** What one field held in the first rows. */
  private static final class Tally {
    int numbers;
    int texts;
    String example = "";

    void add(Cells cells, int index) {
      if (Cells.numeric(cells.number(index))) {
        numbers++;
      } else if (cells.number(index) == Cells.TEXT && texts++ == 0) {
        example = cells.text(index);
      }
    }

    boolean isText() {
      return texts > numbers;
    }
  }
}
