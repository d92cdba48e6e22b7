package dev.spca.formats.internal.sample;

import dev.spca.formats.Origin;
import dev.spca.formats.internal.cells.CellKind;
import dev.spca.formats.internal.cells.Cells;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A message that only its key can finish reading: it has text, which may be a bad value or no
 * feature at all, or a date whose day and month could be swapped.
 *
 * @param parts one, or else the readings of an array, which are yet to be joined
 */
public record RawSample(String key, List<Part> parts, Origin origin, byte[] excerpt)
    implements Parsed {

  /**
   * A value that is not a plain number.
   *
   * @param index its place among its part's values
   * @param path its field's place in the message
   */
  public record Cell(int index, CellKind kind, String path, String text) {}

  /**
   * The fields that may be features.
   *
   * @param values as {@link Cells#number} gives them
   * @param cells in the order of their places
   * @param positional whether the names were only given to an array's positions
   * @param date the text of the time, if that is yet to be read
   */
  public record Part(
      List<String> names,
      double[] values,
      List<Cell> cells,
      boolean positional,
      long time,
      @Nullable String date)
      implements Cells {
    @Override
    public int size() {
      return values.length;
    }

    @Override
    public double number(int index) {
      return values[index];
    }

    @Override
    public String text(int index) {
      return cells.stream()
          .filter(cell -> cell.index == index)
          .map(Cell::text)
          .findFirst()
          .orElseGet(() -> Double.toString(values[index]));
    }
  }

  public static RawSample of(Envelope envelope, List<Part> parts) {
    return new RawSample(envelope.key(), parts, envelope.origin(), envelope.excerpt());
  }

  /** The parts of any decoded message. A rejection has none. */
  public static List<Part> partsOf(Parsed decoded) {
    if (decoded instanceof Sample sample) {
      return List.of(
          new Part(
              sample.namesOrPositions(),
              sample.values(),
              List.of(),
              sample.names().isEmpty(),
              sample.time(),
              null));
    }
    return decoded instanceof RawSample raw ? raw.parts : List.of();
  }

  public Envelope envelope(long time) {
    return new Envelope(key, origin, excerpt, time);
  }

  @Override
  public long bytes() {
    return 400
        + parts.stream()
            .mapToLong(
                part ->
                    100
                        + 8L * part.size()
                        + part.cells.stream().mapToLong(cell -> 150 + cell.text.length()).sum())
            .sum();
  }
}
