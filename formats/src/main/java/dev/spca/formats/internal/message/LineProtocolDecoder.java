package dev.spca.formats.internal.message;

import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.DelimitedCells;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.BadMessage;
import dev.spca.formats.internal.sample.Limits;
import java.util.ArrayList;
import java.util.List;

/** Decodes a record of one or more lines of {@link LineProtocol}. */
final class LineProtocolDecoder implements Decoder {
  private final DelimitedCells csv = new DelimitedCells(',', DecimalMark.POINT);
  private final int columns;

  /** A CSV line of so many {@code columns} may have an equals sign in a cell. */
  LineProtocolDecoder(int columns) {
    this.columns = columns;
  }

  @Override
  public boolean decode(byte[] record, Output out) throws BadMessage {
    byte[] text = Texts.stripped(record);
    if (!hasEqualsSign(text) || text[0] == 0) {
      return false;
    }
    List<String> all = Texts.decode(text, 0, text.length).lines().toList();
    List<String> lines = new ArrayList<>();
    for (int from = 0, to; from < all.size(); from = to) {
      to = from + LineProtocol.linesOfPoint(all.subList(from, all.size()));
      if (!all.get(from).isBlank() && !all.get(from).stripLeading().startsWith("#")) {
        lines.add(String.join("\n", all.subList(from, to)));
      }
    }
    Limits.requireElements(lines.size());
    boolean couldBeCsv =
        !Texts.isUtf8(text, 0, text.length)
            || lines.isEmpty()
            || (csv.split(text) && csv.size() == columns);
    if (couldBeCsv && lines.stream().noneMatch(LineProtocol::isPoint)) {
      return false;
    }
    lines.forEach(out::point);
    return true;
  }

  private static boolean hasEqualsSign(byte[] text) {
    for (byte b : text) {
      if (b == '=') {
        return true;
      }
    }
    return false;
  }
}
