package dev.spca.formats.internal.cells;

import java.util.Arrays;

/** Where in a row of values each of a table's columns goes. */
public final class ColumnSlots {
  private final int[] places;
  private final int[] runs;

  /** For a table of so many columns, of which the {@code sources} give the values, in order. */
  public ColumnSlots(int columns, int[] sources) {
    places = new int[columns];
    Arrays.fill(places, -1);
    for (int j = 0; j < sources.length; j++) {
      places[sources[j]] = j;
    }
    runs = new int[columns];
    for (int column = columns - 2; column >= 0; column--) {
      runs[column] = 1 + (places[column + 1] == places[column] + 1 ? runs[column + 1] : 0);
    }
  }

  public int columns() {
    return places.length;
  }

  /** A column's place, or a negative number if it gives no value. */
  public int of(int column) {
    return places[column];
  }

  /** How many columns from this one on have successive places. The last column never counts. */
  int run(int column) {
    return runs[column];
  }
}
