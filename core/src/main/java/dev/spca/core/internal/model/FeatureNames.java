package dev.spca.core.internal.model;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * One list for all the streams that have the same features, so that a million keys can share it.
 */
public final class FeatureNames {
  /** Forgetting them all only costs some sharing, and bounds what odd input can pin in memory. */
  private static final int MAX_LISTS = 256;

  private static final Map<List<String>, List<String>> SHARED = new ConcurrentHashMap<>();
  private static final Map<Integer, List<String>> POSITIONAL = new ConcurrentHashMap<>();

  private FeatureNames() {}

  /** An unmodifiable list equal to {@code names}. */
  public static List<String> shared(List<String> names) {
    return bounded(SHARED).computeIfAbsent(List.copyOf(names), same -> same);
  }

  /** x1, x2, … */
  public static List<String> positional(int count) {
    return bounded(POSITIONAL).computeIfAbsent(count, size -> shared(Rows.positionalNames(size)));
  }

  private static <K> Map<K, List<String>> bounded(Map<K, List<String>> lists) {
    if (lists.size() > MAX_LISTS) {
      lists.clear();
    }
    return lists;
  }

  /** Roughly the heap that names take if no other stream shares them. */
  public static long bytes(Collection<String> names) {
    long bytes = 0;
    for (String name : names) {
      bytes += 48 + (isLatin1(name) ? 1L : 2L) * name.length();
    }
    return bytes;
  }

  private static boolean isLatin1(String name) {
    for (int i = 0; i < name.length(); i++) {
      if (name.charAt(i) > 0xff) {
        return false;
      }
    }
    return true;
  }

  /** For each of the wanted names its place among others, or −1. */
  public static int[] places(List<String> wanted, List<String> among) {
    Map<String, Integer> places = new HashMap<>();
    among.forEach(name -> places.put(name, places.size()));
    return wanted.stream().mapToInt(name -> places.getOrDefault(name, -1)).toArray();
  }
}
