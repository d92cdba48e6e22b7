package dev.spca.formats.internal.cells;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DelimitedCellsTest {
  private static final List<String> FORMATS =
      List.of("%.0f", "%.3f", "%.8f", " %.2f", "%.7g", "%.17g", "%.4e");

  @ParameterizedTest
  @CsvSource({"44,POINT", "59,COMMA", "9,POINT", "32,POINT", "124,COMMA"})
  void onePassPutsEachChosenCellInItsPlace(int delimiter, DecimalMark mark) {
    Random random = new Random(delimiter);
    DelimitedCells cells = new DelimitedCells((char) delimiter, mark);
    for (int trial = 0; trial < 500; trial++) {
      List<String> texts = new ArrayList<>();
      List<Integer> chosen = new ArrayList<>();
      for (int column = 0; column < 30; column++) {
        double value = random.nextGaussian() * Math.pow(10, random.nextInt(-2, 9));
        // A third of the lines are of whole numbers, and some cells of the others are empty.
        String format = FORMATS.get(trial % 3 == 0 ? 0 : random.nextInt(FORMATS.size()));
        boolean empty = delimiter != ' ' && trial % 3 == 1 && random.nextInt(8) == 0;
        texts.add(
            empty
                ? ""
                : String.format(Locale.ROOT, format, trial % 6 == 0 ? Math.abs(value) : value));
        if (random.nextInt(6) > 0) {
          chosen.add(column);
        }
      }
      Collections.rotate(chosen, random.nextInt(30));
      int[] sources = chosen.stream().mapToInt(column -> column).toArray();
      String line = String.join(Character.toString(delimiter), texts).replace('.', mark.symbol());
      double[] values = new double[sources.length];

      assertThat(cells.readPlain(line.getBytes(UTF_8), new ColumnSlots(30, sources), values))
          .as(line)
          .isTrue();
      assertThat(values)
          .as(line)
          .containsExactly(
              IntStream.of(sources)
                  .mapToObj(texts::get)
                  .mapToDouble(text -> text.isEmpty() ? Double.NaN : Double.parseDouble(text))
                  .toArray());
      assertThat(cells.readPlain(line.getBytes(UTF_8), new ColumnSlots(31, sources), values))
          .as(line)
          .isFalse();
      assertThat(
              cells.readPlain(
                  (line + (char) delimiter + "1" + (char) delimiter + "2".repeat(20))
                      .getBytes(UTF_8),
                  new ColumnSlots(30, sources),
                  values))
          .as(line)
          .isFalse();
    }
  }

  @Test
  void aLineWithNoNumberIsLeftToTheFullReader() {
    DelimitedCells cells = new DelimitedCells(',', DecimalMark.POINT);
    ColumnSlots places = new ColumnSlots(3, new int[] {1, 2});

    assertThat(cells.readPlain("a,,".getBytes(UTF_8), places, new double[2])).isFalse();
    assertThat(cells.readPlain("a,,1".getBytes(UTF_8), places, new double[2])).isTrue();
  }
}
