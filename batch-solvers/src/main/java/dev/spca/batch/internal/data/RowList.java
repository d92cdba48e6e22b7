package dev.spca.batch.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** Rows of one width, in the blocks of a {@link BlockStore}. They are quickest to read in order. */
final class RowList {
  private static final int BLOCK_NUMBERS = 1 << 13;

  private final BlockStore store;
  private final int width;
  private final int rowsInBlock;
  private final List<BlockStore.Block> blocks = new ArrayList<>();

  /** The rows after the last full block. It grows with them, since a site may have only a few. */
  private double[] tail = {};

  private int size;

  private int readIndex = -1;
  private double[] readBlock = {};

  RowList(BlockStore store, int width) {
    this.store = store;
    this.width = width;
    rowsInBlock = Math.max(1, BLOCK_NUMBERS / Math.max(1, width));
  }

  int size() {
    return size;
  }

  void add(double[] row) {
    int place = size % rowsInBlock;
    if (tail.length == place * width) {
      tail =
          Arrays.copyOf(
              tail,
              (blocks.isEmpty() ? Math.min(rowsInBlock, 2 * place + 1) : rowsInBlock) * width);
    }
    System.arraycopy(row, 0, tail, place * width, width);
    size++;
    if (place + 1 == rowsInBlock) {
      blocks.add(store.add(tail));
      tail = new double[0];
    }
  }

  /** Some of a row's values, in the order of {@code columns}. */
  double[] get(int index, int[] columns) {
    double[] block = block(Objects.checkIndex(index, size) / rowsInBlock);
    int start = index % rowsInBlock * width;
    double[] chosen = new double[columns.length];
    for (int j = 0; j < chosen.length; j++) {
      chosen[j] = block[start + columns[j]];
    }
    return chosen;
  }

  private double[] block(int index) {
    if (index == blocks.size()) {
      return tail;
    }
    if (index != readIndex) {
      readBlock = blocks.get(index).read();
      readIndex = index;
    }
    return readBlock;
  }
}
