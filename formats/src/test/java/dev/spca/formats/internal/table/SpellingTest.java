package dev.spca.formats.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.DelimitedCells;
import java.util.List;
import org.junit.jupiter.api.Test;

class SpellingTest {
  private static Spelling of(String cell) {
    DelimitedCells cells = new DelimitedCells(';', DecimalMark.POINT);
    cells.split(cell.getBytes(UTF_8));
    return Spelling.of(cells, 0);
  }

  @Test
  void aNumberIsAmbiguousExactlyIfBothDecimalMarksReadIt() {
    for (String sign : List.of("", "-", "+")) {
      for (String whole : List.of("", "0", "7", "07", "12", "999", "1000")) {
        for (String rest : List.of("1", "25", "250", "125", "1e3", "e10", "1250")) {
          String cell = sign + whole + "." + rest;
          if (DecimalMark.POINT.read(cell) != Cells.TEXT) {
            assertThat(of(cell))
                .as(cell)
                .isEqualTo(
                    DecimalMark.COMMA.read(cell) == Cells.TEXT
                        ? Spelling.POINT
                        : Spelling.POINT_OR_THOUSANDS);
          }
        }
      }
    }
  }
}
