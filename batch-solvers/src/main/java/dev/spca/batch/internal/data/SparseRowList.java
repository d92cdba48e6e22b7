package dev.spca.batch.internal.data;

import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.wide.NameTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Rows that each have their own names, in the blocks of a {@link BlockStore}. They are quickest to
 * read in order.
 */
final class SparseRowList {
  private static final int BLOCK_NUMBERS = 1 << 13;

  private final BlockStore store;
  private final NameTable names = new NameTable();
  private final List<BlockStore.Block> blocks = new ArrayList<>();

  /** The number of each block's first row, and then that of the first row in no block. */
  private final List<Integer> firstRows = new ArrayList<>(List.of(0));

  /** Each row is its count, and then a slot and a value for each entry. */
  private final List<double[]> tail = new ArrayList<>();

  private int tailNumbers;
  private int readIndex = -1;
  private List<double[]> read = List.of();

  SparseRowList(BlockStore store) {
    this.store = store;
  }

  int size() {
    return firstRows.get(blocks.size()) + tail.size();
  }

  NameTable names() {
    return names;
  }

  void add(List<String> own, double[] values) {
    int[] slots = names.addAll(own);
    double[] row = new double[1 + 2 * values.length];
    row[0] = values.length;
    for (int e = 0; e < values.length; e++) {
      row[1 + 2 * e] = slots[e];
      row[2 + 2 * e] = values[e];
    }
    tail.add(row);
    tailNumbers += row.length;
    if (tailNumbers >= BLOCK_NUMBERS) {
      firstRows.add(size());
      blocks.add(store.add(tail.stream().flatMapToDouble(Arrays::stream).toArray()));
      tail.clear();
      tailNumbers = 0;
    }
  }

  Row get(int index) {
    int found = Collections.binarySearch(firstRows, index);
    int block = found >= 0 ? found : -found - 2;
    double[] row =
        (block == blocks.size() ? tail : rowsOf(block)).get(index - firstRows.get(block));
    int[] slots = IntStream.range(0, (int) row[0]).map(e -> (int) row[1 + 2 * e]).toArray();
    double[] values = IntStream.range(0, slots.length).mapToDouble(e -> row[2 + 2 * e]).toArray();
    return new Row(values, names.names(slots), true, Row.NO_TIME);
  }

  private List<double[]> rowsOf(int block) {
    if (block != readIndex) {
      double[] numbers = blocks.get(block).read();
      read = new ArrayList<>();
      for (int at = 0; at < numbers.length; at += 1 + 2 * (int) numbers[at]) {
        read.add(Arrays.copyOfRange(numbers, at, at + 1 + 2 * (int) numbers[at]));
      }
      readIndex = block;
    }
    return read;
  }
}
