package dev.spca.formats.internal.cells;

import java.util.List;

/** Names in which {@code *} stands for any text, such as {@code *_total}, in any letter case. */
public final class NamePatterns {
  private NamePatterns() {}

  public static boolean isPattern(String name) {
    return name.indexOf('*') >= 0;
  }

  public static boolean anyMatches(List<String> patterns, String name) {
    return patterns.stream().anyMatch(pattern -> matches(pattern, name));
  }

  /** A pattern without a star matches only its own name. */
  public static boolean matches(String pattern, String name) {
    String[] parts = NameIndex.fold(pattern).split("\\*", -1);
    String text = NameIndex.fold(name);
    if (parts.length == 1 || !text.startsWith(parts[0])) {
      return text.equals(parts[0]);
    }
    int from = parts[0].length();
    for (int i = 1; i < parts.length - 1; i++) {
      int found = text.indexOf(parts[i], from);
      if (found < 0) {
        return false;
      }
      from = found + parts[i].length();
    }
    String end = parts[parts.length - 1];
    return text.length() - end.length() >= from && text.endsWith(end);
  }
}
