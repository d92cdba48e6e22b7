package dev.spca.core.internal.online;

import dev.spca.core.internal.linalg.Vectors;

/** Which values of a mini-batch are missing. */
final class Gaps {
  static final Gaps NONE = new Gaps(new double[0], 0, 0, new int[0], 0);

  private final int[] features;
  private final int words;
  private final double rowWeight;

  /** For each feature in turn, a bit for each row. */
  private final long[] absent;

  /**
   * @param rows one row after another, with NaN for a missing value
   * @param features those that have any
   * @param rowWeight the mean weight of a row
   */
  Gaps(double[] rows, int count, int size, int[] features, double rowWeight) {
    this.features = features;
    this.rowWeight = rowWeight;
    words = (count + Long.SIZE - 1) / Long.SIZE;
    absent = new long[size * words];
    for (int j : features) {
      for (int row = 0; row < count; row++) {
        if (Double.isNaN(rows[row * size + j])) {
          absent[j * words + row / Long.SIZE] |= 1L << (row % Long.SIZE);
        }
      }
    }
  }

  boolean isEmpty() {
    return features.length == 0;
  }

  boolean isAbsent(int row, int feature) {
    return words > 0 && (absent[feature * words + row / Long.SIZE] >>> (row % Long.SIZE) & 1) != 0;
  }

  /** The number of rows that lack either feature. */
  int lacking(int first, int second) {
    int count = 0;
    for (int word = 0; word < words; word++) {
      count += Long.bitCount(absent[first * words + word] | absent[second * words + word]);
    }
    return count;
  }

  /** Takes the places of two features, the first no later than the second, and a weight. */
  @FunctionalInterface
  interface PairAction {
    void accept(int first, int second, double weight);
  }

  /** Visits each pair among some ascending features with the weight of the rows that lack it. */
  void forEachPair(int[] among, PairAction action) {
    int[] gappy = Vectors.where(among.length, k -> lacking(among[k], among[k]) > 0);
    for (int b = 0, next = 0; b < among.length; b++) {
      boolean whole = next < gappy.length && gappy[next] == b;
      next += whole ? 1 : 0;
      for (int k = 0; k < (whole ? b + 1 : next); k++) {
        int a = whole ? k : gappy[k];
        action.accept(a, b, rowWeight * lacking(among[a], among[b]));
      }
    }
  }
}
