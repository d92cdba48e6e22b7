package dev.spca.formats.internal.table;

import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** A matrix's entries, added in any order and taken out by rows. Each takes 16 bytes. */
final class SparseRows {
  static final int BYTES_PER_ENTRY = 16;

  private static final int BLOCK = 1 << 16;

  /** For each row its latest entry, counted from 1. Each entry points to the one before it. */
  private final int[] latest;

  private final List<Block> blocks = new ArrayList<>();
  private int size;

  private record Block(int[] previous, int[] columns, double[] values) {}

  SparseRows(int rows) {
    latest = new int[rows];
  }

  void add(int row, int column, double value) {
    if (value == 0) {
      return;
    }
    int at = size % BLOCK;
    if (at == 0) {
      blocks.add(new Block(new int[BLOCK], new int[BLOCK], new double[BLOCK]));
    }
    Block block = blocks.get(size / BLOCK);
    block.previous()[at] = latest[row];
    block.columns()[at] = column;
    block.values()[at] = value;
    latest[row] = ++size;
  }

  /** Entries in the same place add up. */
  SortedMap<Integer, Double> row(int row) {
    SortedMap<Integer, Double> entries = new TreeMap<>();
    for (int entry = latest[row]; entry > 0; ) {
      Block block = blocks.get((entry - 1) / BLOCK);
      int at = (entry - 1) % BLOCK;
      entries.merge(block.columns()[at], block.values()[at], Double::sum);
      entry = block.previous()[at];
    }
    return entries;
  }
}
