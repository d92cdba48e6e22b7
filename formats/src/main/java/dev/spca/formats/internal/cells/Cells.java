package dev.spca.formats.internal.cells;

import dev.spca.core.internal.model.Rows;

/** One record split into cells. An instance is reused from record to record. */
public interface Cells {
  /** What {@link #number} gives for text. Like every unusable value, it is out of range. */
  double TEXT = Double.NEGATIVE_INFINITY;

  /** What {@link #number} gives for an infinite number of either sign. */
  double INFINITE = Double.POSITIVE_INFINITY;

  int size();

  /** The cell's number, NaN if it is missing, {@link #TEXT} or {@link #INFINITE}. */
  double number(int index);

  /** The cell without its quotes and padding. */
  String text(int index);

  /** Whether a result of {@link #number} may be learned from: squarable, or missing. */
  static boolean usable(double number) {
    return !(Math.abs(number) > Rows.MAX_MAGNITUDE);
  }

  /** Whether a result of {@link #number} stands for a number, usable or not. */
  static boolean numeric(double number) {
    return number > TEXT;
  }
}
