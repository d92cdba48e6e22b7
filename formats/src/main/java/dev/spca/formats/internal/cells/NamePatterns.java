package dev.spca.formats.internal.cells;

import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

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
    return matchesKey(NameIndex.fold(pattern), NameIndex.fold(name));
  }

  /** The same for a key, in which letter case counts. */
  public static boolean matchesKey(String pattern, String text) {
    String[] parts = pattern.split("\\*", -1);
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

  /**
   * The places of the names that any of these flags' values mean. A name of its own is no pattern.
   */
  public static BitSet covered(List<String> given, List<String> names) {
    BitSet covered = new BitSet(0);
    NameIndex index = new NameIndex(given.isEmpty() ? List.of() : names);
    for (String each : given) {
      int own = index.find(each);
      if (own >= 0) {
        covered.set(own);
      } else {
        IntStream.range(0, names.size())
            .filter(j -> covers(each, names.get(j)))
            .forEach(covered::set);
      }
    }
    return covered;
  }

  /** Whether a name matches a pattern, or lies inside the object that it names. */
  public static boolean covers(String pattern, String name) {
    return matches(pattern, name) || isInside(name, pattern);
  }

  /** Whether the name continues the path with a dot, in any letter case. */
  public static boolean isInside(String name, String path) {
    return name.length() > path.length()
        && name.charAt(path.length()) == '.'
        && name.regionMatches(true, 0, path, 0, path.length());
  }
}
