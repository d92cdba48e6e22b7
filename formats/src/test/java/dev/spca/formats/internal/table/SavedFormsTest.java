package dev.spca.formats.internal.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Saves random tables in random combinations of people's habits, and reads them back. */
class SavedFormsTest {
  private static final List<String> NAMES =
      List.of("temp°C", "flow", "Druck_ü", "rpm", "NO2", "pH");

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("forms", 300));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aTableReadsTheSameHoweverItIsSaved(int seed) throws IOException {
    Form form = new Form(new SplittableRandom(seed));
    String text = form.text();
    Reading reading = Reading.of(form.trickle(form.bytes(text)), form.options());

    assertThat(reading.rejections()).as("%s", text).isEmpty();
    assertThat(Arrays.deepToString(reading.values()))
        .as("%s", text)
        .isEqualTo(Arrays.deepToString(form.values));
    if (form.header) {
      assertThat(reading.features())
          .as("%s", text)
          .isEqualTo(NAMES.subList(0, form.values[0].length));
    }
    if (form.keyed) {
      assertThat(reading.keys()).startsWith("pümp 0", "pümp 1");
    }
  }

  private static final class Form {
    final RandomGenerator random;
    final double[][] values;
    final String delimiter;
    final boolean header;
    final boolean keyed;
    final boolean transposed;
    final boolean decimalComma;
    final boolean grouped;
    final boolean quoteAll;

    Form(RandomGenerator random) {
      this.random = random;
      values = new double[random.nextInt(4, 160)][random.nextInt(3, NAMES.size() + 1)];
      for (int i = 0; i < values.length; i++) {
        for (int j = 0; j < values[i].length; j++) {
          boolean gap = i > 1 && j > 0 && oneIn(15);
          values[i][j] = gap ? Double.NaN : Math.round(random.nextGaussian() * 2e5) / 100.0;
        }
      }
      delimiter = any(",", ";", "\t", "|", " ", "   ", ", ", " ; ");
      header = !oneIn(4);
      keyed = header && oneIn(3);
      transposed = oneIn(6);
      decimalComma = oneIn(3);
      grouped = oneIn(4);
      quoteAll = oneIn(4);
    }

    TableOptions options() {
      return TableOptions.defaults().withKey(keyed ? "UNIT" : null).withTranspose(transposed);
    }

    String text() {
      List<List<String>> table = transposed ? transpose(cells()) : cells();
      List<String> lines = new ArrayList<>();
      if (oneIn(3)) {
        lines.addAll(List.of(any("Export", "Line 4 export", "# saved, by \"the logger"), ""));
      }
      String ending = !delimiter.isBlank() && oneIn(5) ? delimiter : "";
      for (List<String> row : table) {
        lines.add(row.stream().map(this::quoted).collect(Collectors.joining(delimiter)) + ending);
        if (oneIn(40)) {
          lines.add(any("", "  ", delimiter.repeat(row.size() - 1)));
        }
      }
      String lineEnd = any("\n", "\r\n", "\r");
      return String.join(lineEnd, lines) + any("", lineEnd, lineEnd + lineEnd);
    }

    private List<List<String>> cells() {
      boolean indexed = header && oneIn(4);
      boolean dated = oneIn(3);
      String date = any("2026-01-%02d 08:00:00", "%02d.01.2026", "%d Jan 2026", "1/%d/2026");
      List<List<String>> table = new ArrayList<>();
      for (int i = header ? -1 : 0; i < values.length; i++) {
        List<String> row = new ArrayList<>();
        if (indexed) {
          row.add(i < 0 ? "" : Integer.toString(i));
        }
        if (dated) {
          row.add(i < 0 ? "time" : date.formatted(1 + i % 28));
        }
        if (keyed) {
          row.add(i < 0 ? "unit" : "pümp " + i % 2);
        }
        for (int j = 0; j < values[0].length; j++) {
          row.add(i < 0 ? NAMES.get(j) : number(values[i][j]));
        }
        table.add(row);
      }
      return table;
    }

    private String number(double value) {
      return Double.isNaN(value)
          ? any("", "NA", "NaN", "n/a", "null", "#N/A", "-", "?")
          : String.format(
              decimalComma ? Locale.GERMANY : Locale.US, grouped ? "%,.2f" : "%.2f", value);
    }

    private String quoted(String cell) {
      boolean spaces = delimiter.isBlank() && !delimiter.equals("\t");
      boolean must =
          spaces
              ? cell.isEmpty() || cell.contains(" ")
              : !delimiter.isBlank() && cell.contains(delimiter.strip());
      return must || quoteAll ? '"' + cell + '"' : cell;
    }

    byte[] bytes(String text) throws IOException {
      String encoding = any("UTF-8", "UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "windows-1252");
      boolean marked = encoding.equals("UTF-32LE") || (encoding.startsWith("UTF") && oneIn(2));
      byte[] bytes = ((marked ? "\ufeff" : "") + text).getBytes(encoding);
      if (!oneIn(5)) {
        return bytes;
      }
      ByteArrayOutputStream members = new ByteArrayOutputStream();
      int half = bytes.length / 2;
      for (byte[] part :
          List.of(Arrays.copyOf(bytes, half), Arrays.copyOfRange(bytes, half, bytes.length))) {
        try (GZIPOutputStream gzip = new GZIPOutputStream(members)) {
          gzip.write(part);
        }
      }
      return members.toByteArray();
    }

    /** As a pipe delivers them: a few at a time, with no word of more to come. */
    InputStream trickle(byte[] bytes) {
      return new FilterInputStream(new ByteArrayInputStream(bytes)) {
        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
          return super.read(into, offset, Math.min(length, random.nextInt(1, 40)));
        }

        @Override
        public int available() {
          return 0;
        }
      };
    }

    private static List<List<String>> transpose(List<List<String>> table) {
      return IntStream.range(0, table.get(0).size())
          .mapToObj(j -> table.stream().map(row -> row.get(j)).toList())
          .toList();
    }

    private boolean oneIn(int count) {
      return random.nextInt(count) == 0;
    }

    private String any(String... choices) {
      return choices[random.nextInt(choices.length)];
    }
  }
}
