package dev.spca.core.internal.linalg;

import java.util.List;

/**
 * A ← keep·A + weight·BBᵀ for a packed symmetric A.
 *
 * @param block holds the {@code count} columns of B, one after another from {@code offset}
 */
record GramUpdate(double keep, double weight, NativeBuffer block, int offset, int count) {
  /** The most columns of A that are unpacked at a time. BLAS copies B anew for each such panel. */
  private static final int PANEL = 256;

  /** About how many multiplications an update of so many columns takes. */
  static double work(int size, int count) {
    return 0.5 * size * size * count;
  }

  /** How many columns some updates have in all. */
  static int columns(List<GramUpdate> updates) {
    int columns = 0;
    for (GramUpdate update : updates) {
      columns += update.count;
    }
    return columns;
  }

  /**
   * Begins some updates. Each panel takes them in their order, so the result is the same to the bit
   * as if they were made one at a time, and yet A is unpacked only once.
   */
  static SpareCores.Step start(List<GramUpdate> updates, PackedSymmetric matrix) {
    int size = matrix.size();
    int panels = (size + PANEL - 1) / PANEL;
    return SpareCores.start(
        panels,
        work(size, columns(updates)),
        panel -> apply(updates, matrix, panel * size / panels, (panel + 1) * size / panels));
  }

  private static void apply(List<GramUpdate> updates, PackedSymmetric matrix, int first, int end) {
    NativeBuffer panel = Scratch.reserve(2, end * (end - first));
    Blas.unpack(matrix.data(), first, end, panel);
    for (GramUpdate update : updates) {
      Blas.updatePanel(update, matrix.size(), first, end, panel);
    }
    Blas.pack(panel, first, end, matrix.data());
  }
}
