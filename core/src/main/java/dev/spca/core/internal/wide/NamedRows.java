package dev.spca.core.internal.wide;

import static java.util.Objects.requireNonNull;

import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Rows that wait to be learned together, with the names that they have between them. */
public final class NamedRows {
  private static final int STEP = 64;
  private static final int MOST_ROWS = 4096;
  private static final int ENOUGH_VALUES = 1 << 20;

  final NameTable names = new NameTable();
  final List<int[]> slots = new ArrayList<>();
  final List<double[]> values = new ArrayList<>();
  private long count;

  /** Copies a row that has names. */
  public void add(Row row) {
    add(names.addAll(requireNonNull(row.names())), row.values().clone());
  }

  private void add(int[] places, double[] numbers) {
    slots.add(places);
    values.add(numbers);
    count += numbers.length;
  }

  public int size() {
    return values.size();
  }

  /**
   * Whether they are enough to be learned. Each block costs a pass over all names, so blocks are
   * long; but none outweighs the rows before it, or a good part of a half-life.
   */
  public boolean isFull(long rowsBefore, double halfLife) {
    return count >= 2 * ENOUGH_VALUES
        || (size() % STEP == 0
            && (count >= ENOUGH_VALUES
                || size() >= Math.min(Math.min(MOST_ROWS, (double) rowsBefore), halfLife / 4)));
  }

  /** Roughly the heap that this takes. */
  public long bytes() {
    return names.bytes() + 12 * count + 40L * size();
  }

  public NamedRows copy() {
    NamedRows copy = new NamedRows();
    copy.names.addAll(List.copyOf(names.names()));
    for (int i = 0; i < size(); i++) {
      copy.add(slots.get(i), values.get(i));
    }
    return copy;
  }

  /** {@code names[] · count · (repeatsSlots:int8 · [slots[]] · values[])…} */
  public void writeTo(StateWriter out) {
    out.texts(names.names()).integer(size());
    for (int i = 0; i < size(); i++) {
      boolean repeats = i > 0 && Arrays.equals(slots.get(i), slots.get(i - 1));
      (repeats ? out.flag(true) : out.flag(false).integers(slots.get(i))).doubles(values.get(i));
    }
  }

  public static NamedRows readFrom(StateReader in) {
    NamedRows rows = new NamedRows();
    rows.names.addAll(in.list(in::text));
    for (int left = in.integer(); left > 0; left--) {
      rows.add(in.flag() ? rows.slots.get(rows.size() - 1) : in.integers(), in.doubles());
    }
    return rows;
  }
}
