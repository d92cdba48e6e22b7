package dev.spca.core.internal.wide;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Gives each name a slot, in the order in which they first come. */
public final class NameTable {
  private final List<String> names = new ArrayList<>();
  private final Map<String, Integer> slots = new HashMap<>();
  private long bytes;

  // Dense rows have the same names each time.
  private List<String> last = List.of();
  private int[] lastSlots = {};

  public static NameTable of(List<String> names) {
    NameTable table = new NameTable();
    names.forEach(table::add);
    return table;
  }

  /**
   * The slots of some names, of which the new ones are added. Equal lists in a row share the array.
   */
  public int[] addAll(List<String> given) {
    if (!given.equals(last)) {
      lastSlots = given.stream().mapToInt(this::add).toArray();
    }
    last = given;
    return lastSlots;
  }

  private int add(String name) {
    Integer slot = slots.putIfAbsent(name, names.size());
    if (slot != null) {
      return slot;
    }
    names.add(name);
    bytes += 100 + name.length();
    return names.size() - 1;
  }

  /** The name's slot, or −1. */
  public int find(String name) {
    return slots.getOrDefault(name, -1);
  }

  /** A view, by slot. */
  public List<String> names() {
    return Collections.unmodifiableList(names);
  }

  public List<String> names(int[] chosen) {
    return Arrays.stream(chosen).mapToObj(names::get).toList();
  }

  public int size() {
    return names.size();
  }

  /** Roughly the heap that this takes. */
  public long bytes() {
    return bytes;
  }
}
