package dev.spca.formats.internal.cells;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Finds the column that a user means: by its exact name, or else in any letter case. */
public final class NameIndex {
  /** No column has the name. */
  public static final int ABSENT = -1;

  /** Several columns have the name in other letter cases, and none has it exactly. */
  public static final int AMBIGUOUS = -2;

  private final Map<String, Integer> exact = new HashMap<>();
  private final Map<String, Integer> folded = new HashMap<>();

  public NameIndex(List<String> names) {
    for (int i = 0; i < names.size(); i++) {
      exact.putIfAbsent(names.get(i), i);
      folded.merge(fold(names.get(i)), i, (first, second) -> AMBIGUOUS);
    }
  }

  /** The column's position, {@link #ABSENT} or {@link #AMBIGUOUS}. */
  public int find(String name) {
    Integer position = exact.get(name);
    return position != null ? position : folded.getOrDefault(fold(name), ABSENT);
  }

  /** The same, but a name that several columns have exactly is {@link #AMBIGUOUS} too. */
  public int findOnly(String name) {
    return folded.getOrDefault(fold(name), ABSENT);
  }

  static String fold(String name) {
    return Texts.composed(Texts.trim(name)).toLowerCase(Locale.ROOT);
  }
}
