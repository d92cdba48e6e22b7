package dev.spca.formats.internal.cells;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NumberScannerTest {
  private final NumberScanner scanner = new NumberScanner(DecimalMark.POINT);

  @Test
  void numbersOfAnyLengthRoundAsTheJdkRoundsThem() {
    Random random = new Random(1);
    for (int i = 0; i < 30_000; i++) {
      double value = random.nextGaussian() * Math.pow(10, random.nextInt(-30, 30));
      String format = "%." + random.nextInt(1, 20) + "efg".charAt(random.nextInt(3));
      String text = String.format(Locale.ROOT, format, value);
      assertReadAsTheJdkReads(text);
    }
  }

  @Test
  void numbersAtAndBesideATieRoundAsTheJdkRoundsThem() {
    Random random = new Random(3);
    for (int i = 0; i < Integer.getInteger("ties", 30_000); i++) {
      double below = random.nextDouble() * Math.pow(10, random.nextInt(-3, 20));
      BigDecimal tie = new BigDecimal(below).add(new BigDecimal(Math.ulp(below) / 2));
      String text = tie.round(new MathContext(random.nextInt(16, 21))).toPlainString();
      assertReadAsTheJdkReads(text);
    }
  }

  @Test
  void theFastAndTheSlowReadingAgreeOnWhateverTheFastOneAccepts() {
    Random random = new Random(2);
    int accepted = 0;
    for (int i = 0; i < 50_000; i++) {
      byte[] bytes = new byte[random.nextInt(1, 7)];
      Arrays.setAll(
          new int[bytes.length], j -> bytes[j] = (byte) "0159.-+eE,".charAt(random.nextInt(10)));
      if (scanner.scan(bytes, 0, bytes.length) == bytes.length) {
        String text = new String(bytes, UTF_8);
        assertThat(scanner.value()).as(text).isEqualTo(DecimalMark.POINT.read(text));
        accepted++;
      }
    }
    assertThat(accepted).isGreaterThan(5_000);
  }

  @Test
  void whatFollowsANumberAtADistanceDoesNotChangeIt() {
    Random random = new Random(4);
    String alphabet = "01234567890123456789..-e,;\t]é";
    int accepted = 0;
    for (int i = 0; i < 100_000; i++) {
      StringBuilder text = new StringBuilder();
      random
          .ints(random.nextInt(1, 18), 0, alphabet.length())
          .forEach(j -> text.append(alphabet.charAt(j)));
      byte[] alone = text.toString().getBytes(UTF_8);
      byte[] followed = (text + "," + "1".repeat(20)).getBytes(UTF_8);
      int end = scanner.scan(alone, 0, alone.length);
      double value = scanner.value();

      assertThat(scanner.scan(followed, 0, followed.length)).as("%s", text).isEqualTo(end);
      assertThat(Double.valueOf(scanner.value())).as("%s", text).isEqualTo(Double.valueOf(value));
      accepted += end == NumberScanner.NONE ? 0 : 1;
    }
    assertThat(accepted).isGreaterThan(50_000);
  }

  @Test
  void aRunReadsEachCellAsItIsReadAloneAndStopsAtTheFirstThatItCannot() {
    Random random = new Random(5);
    String alphabet = "0123456789".repeat(3) + "....---,,,,,, e;é";
    int read = 0;
    for (int i = 0; i < 50_000; i++) {
      StringBuilder text = new StringBuilder();
      random
          .ints(random.nextInt(60), 0, alphabet.length())
          .forEach(j -> text.append(alphabet.charAt(j)));
      String[] cells = text.toString().split(",", -1);
      double[] values = new double[5];
      int count = scanner.scanRun(text.toString().getBytes(UTF_8), 0, ',', values, 1, 4) - 1;
      int start = 0;
      for (int j = 0; j < count; j++) {
        assertThat(Double.valueOf(values[j + 1]))
            .as("%s", text)
            .isEqualTo(Double.valueOf(cells[j]));
        start += cells[j].length() + 1;
      }
      assertThat(scanner.runEnd()).as("%s", text).isEqualTo(start);
      assertThat(values[0]).isZero();
      assertThat(values[count + 1]).isZero();
      read += count;
    }
    assertThat(read).isGreaterThan(10_000);
  }

  @ParameterizedTest
  @CsvSource({
    "-9999999.99999999,1",
    "0.00000001,1",
    "-0,1",
    "12345678,0",
    "0.123456789,0",
    "1e5,0"
  })
  void aRunTakesUpToSevenWholeDigitsAndEightPlaces(String cell, int count) {
    byte[] bytes = (" " + cell + "," + "x".repeat(18)).getBytes(UTF_8);
    double[] values = new double[2];
    assertThat(scanner.scanRun(bytes, 0, ',', values, 0, 2)).isEqualTo(count);
    assertThat(Double.valueOf(values[0])).isEqualTo(Double.valueOf(count == 1 ? cell : "0"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "POINT|1,234.5|1234.5",
        "COMMA|1.234,5|1234.5",
        "COMMA|1\u00a0234,5|1234.5",
        "POINT|1’234.5|1234.5",
        "POINT|(12.5)|-12.5",
        "POINT|12.5-|-12.5",
        "POINT|−3|-3",
        "POINT|+4|4",
        "POINT|１２．５|12.5",
        "POINT|1.5D+02|150",
        "POINT|#N/A|NaN"
      })
  void peoplesSpellingsAreRead(DecimalMark mark, String cell, double expected) {
    assertThat(mark.read(cell)).isEqualByComparingTo(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"1,23", "10²", "12D3", "1d", "1f", "0x1p3", "1 2", "(-1)", "0,123", "5%"})
  void whatOnlyResemblesANumberIsText(String cell) {
    assertThat(DecimalMark.POINT.read(cell)).isEqualTo(Cells.TEXT);
  }

  private void assertReadAsTheJdkReads(String text) {
    for (String rest : List.of("", "," + "1".repeat(20))) {
      byte[] bytes = (text + rest).getBytes(UTF_8);
      assertThat(scanner.scan(bytes, 0, bytes.length)).as(text).isEqualTo(text.length());
      assertThat(scanner.value()).as(text).isEqualTo(Double.parseDouble(text));
    }
  }
}
