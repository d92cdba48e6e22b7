package dev.spca.formats.internal.message;

import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.DelimitedCells;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.BadMessage;
import dev.spca.formats.internal.sample.PackedDoubles;

/** Decodes numbers between commas. It takes or refuses whatever no other decoder has taken. */
final class CsvLineDecoder implements Decoder {
  private final DelimitedCells cells = new DelimitedCells(',', DecimalMark.POINT);

  @Override
  public boolean decode(byte[] record, Output out) throws BadMessage {
    byte[] text = Texts.stripped(record);
    requireOneLine(text);
    if (!cells.split(text)) {
      throw BadMessage.malformed("a quote is never closed");
    }
    if (cells.size() == 1 && !Cells.numeric(cells.number(0))) {
      throw BadMessage.malformed(
          "expected JSON, line protocol or numbers between commas, found "
              + Texts.quote(cells.text(0)));
    }
    out.row(DecodingReport.Shape.CSV_LINE, new UnambiguousCells(cells));
    return true;
  }

  private static void requireOneLine(byte[] text) throws BadMessage {
    if (text.length == 0) {
      throw BadMessage.malformed("the record is empty");
    }
    for (byte b : text) {
      if (b >= 0 && b < ' ' && b != '\t') {
        throw BadMessage.malformed(
            "the record is not one line of text; %spacked doubles need the header %s: %s"
                .formatted(
                    SchemaFrames.isFramed(text) ? "Avro needs --schema-registry, and " : "",
                    PackedDoubles.HEADER,
                    PackedDoubles.CONTENT_TYPE));
      }
    }
  }

  /** Nothing in one record tells whether a quoted "1,234" is above a thousand, so it is text. */
  private record UnambiguousCells(DelimitedCells cells) implements Cells {
    @Override
    public int size() {
      return cells.size();
    }

    @Override
    public double number(int index) {
      return cells.isQuoted(index) && text(index).contains(",") ? TEXT : cells.number(index);
    }

    @Override
    public String text(int index) {
      return cells.text(index);
    }
  }
}
