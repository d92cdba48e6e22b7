package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.Texts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Gives every column a name of its own. */
final class UniqueNames {
  private UniqueNames() {}

  /** Column N is called xN if it has no name, and the later ones of a name get _2, _3 and so on. */
  static List<String> of(List<String> given, TableFile input) {
    List<String> written = given.stream().map(Texts::composed).toList();
    Set<String> reserved = new HashSet<>(written);
    Map<String, Integer> copies = new HashMap<>();
    Set<String> names = new LinkedHashSet<>();
    List<String> renamed = new ArrayList<>();
    for (int j = 0; j < written.size(); j++) {
      boolean blank = written.get(j).isEmpty();
      String base = blank ? "x" + (j + 1) : written.get(j);
      String name = base;
      if (blank || names.contains(base)) {
        while (!reserved.add(name)) {
          name = base + "_" + (1 + copies.merge(base, 1, Integer::sum));
        }
        if (!blank) {
          renamed.add(name);
        }
      }
      names.add(name);
    }
    if (!renamed.isEmpty()) {
      input.notice("some columns share a name; the later ones are called " + Texts.list(renamed));
    }
    return List.copyOf(names);
  }
}
