package dev.spca.formats.internal.message;

import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.MissingValues;
import java.util.List;

/** Applies {@link MissingValues} to the cells of a message. */
final class MissingCodes {
  private final MissingValues values;
  private final boolean none;

  MissingCodes(List<String> given) {
    values = new MissingValues(given);
    none = given.isEmpty();
  }

  boolean matches(Cells cells, int index) {
    return !none && !Double.isNaN(cells.number(index)) && Double.isNaN(values.number(cells, index));
  }

  /** The same cells, with those that match as missing values. */
  Cells applyTo(Cells cells) {
    return none ? cells : new RereadCells(cells, i -> values.number(cells, i));
  }
}
