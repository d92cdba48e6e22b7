package dev.spca.formats.internal.message;

import dev.spca.formats.internal.cells.Cells;
import java.util.function.IntToDoubleFunction;

/** Cells whose numbers are read in another way. */
record RereadCells(Cells cells, IntToDoubleFunction numbers) implements Cells {
  @Override
  public int size() {
    return cells.size();
  }

  @Override
  public double number(int index) {
    return numbers.applyAsDouble(index);
  }

  @Override
  public String text(int index) {
    return cells.text(index);
  }
}
