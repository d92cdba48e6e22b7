package dev.spca.formats.internal.message;

import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.sample.BadMessage;
import dev.spca.formats.internal.sample.PackedDoubles;

/**
 * Decodes {@linkplain PackedDoubles packed doubles}, which only a header tells from other bytes.
 */
final class PackedDecoder implements Decoder {
  @Override
  public boolean decode(byte[] record, Output out) throws BadMessage {
    if (record.length % Double.BYTES != 0) {
      throw BadMessage.malformed(
          "packed doubles take 8 bytes each, but the record has " + record.length);
    }
    out.row(DecodingReport.Shape.PACKED_DOUBLES, new PackedCells(PackedDoubles.decode(record)));
    return true;
  }

  private record PackedCells(double[] values) implements Cells {
    @Override
    public int size() {
      return values.length;
    }

    @Override
    public double number(int index) {
      return values[index] == TEXT ? INFINITE : values[index];
    }

    @Override
    public String text(int index) {
      return Double.toString(values[index]);
    }
  }
}
