package dev.spca.cli.internal.score;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.model.Rows;
import dev.spca.formats.internal.cells.NameIndex;
import dev.spca.formats.internal.cells.Texts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Where a model's features stand among a row's values.
 *
 * @param sources for each feature its value's position, or a negative number if the row lacks it
 * @param notices what the user should know of the match
 */
record Alignment(int[] sources, List<String> notices) {

  /**
   * Matches by name; or by position, where the row or the model has no names of its own.
   *
   * @throws InvalidInputException if neither way fits
   */
  static Alignment of(List<String> columns, boolean named, List<String> features) {
    int[] byName = features.stream().mapToInt(new NameIndex(columns)::find).toArray();
    long found = Arrays.stream(byName).filter(source -> source >= 0).count();
    boolean numbered = features.equals(Rows.positionalNames(features.size()));
    if (!named || (numbered && found == 0)) {
      if (columns.size() == features.size()) {
        return new Alignment(
            IntStream.range(0, features.size()).toArray(),
            named
                ? List.of("the model's features have no names, so columns go by position")
                : List.of());
      }
      // A model that was fitted on some of a headerless file's columns knows which.
      if (numbered || found < features.size()) {
        throw new InvalidInputException(
            "the model has %d features, but the row has %d values and no names to match them by"
                .formatted(features.size(), columns.size()));
      }
    }
    if (found == 0) {
      throw new InvalidInputException(
          "none of the model's features (%s) is among the columns (%s)"
              .formatted(Texts.list(features), Texts.list(columns)));
    }
    return new Alignment(byName, notices(columns, features, byName));
  }

  private static List<String> notices(List<String> columns, List<String> features, int[] sources) {
    Set<Integer> used = Arrays.stream(sources).boxed().collect(Collectors.toSet());
    List<String> absent = namesWhere(features, j -> sources[j] < 0);
    List<String> extra = namesWhere(columns, i -> !used.contains(i));
    List<String> notices = new ArrayList<>();
    if (!absent.isEmpty()) {
      notices.add("the model's " + Texts.list(absent) + " cannot be found, and count as missing");
    }
    if (!extra.isEmpty()) {
      notices.add("left out " + Texts.list(extra) + ", which the model does not have");
    }
    return notices;
  }

  private static List<String> namesWhere(List<String> names, IntPredicate test) {
    return IntStream.range(0, names.size()).filter(test).mapToObj(names::get).toList();
  }

  double[] apply(double[] values) {
    double[] row = new double[sources.length];
    Arrays.setAll(row, j -> sources[j] < 0 ? Double.NaN : values[sources[j]]);
    return row;
  }
}
