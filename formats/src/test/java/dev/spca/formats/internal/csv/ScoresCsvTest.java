package dev.spca.formats.internal.csv;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScoresCsvTest {
  @TempDir Path folder;

  private Path write(List<String> labelNames, List<ScoresCsv.Row> rows) throws IOException {
    Path file = folder.resolve(ScoresCsv.NAME);
    try (OutputStream stream = Files.newOutputStream(file)) {
      ScoresCsv.Writer out = new ScoresCsv.Writer(stream, labelNames, 2);
      for (ScoresCsv.Row row : rows) {
        out.write(row);
      }
      out.flush();
    }
    return file;
  }

  private static List<ScoresCsv.Row> read(Path file) throws IOException {
    List<ScoresCsv.Row> rows = new ArrayList<>();
    try (ScoresCsv.Reader reader = new ScoresCsv.Reader(file)) {
      for (ScoresCsv.Row row = reader.next(); row != null; row = reader.next()) {
        rows.add(row);
      }
    }
    return rows;
  }

  @ParameterizedTest
  @ValueSource(strings = {"=1+1", "+49", "-x", "-1+2", "@a", "\tx", "\rx", "'=x"})
  void textThatASpreadsheetWouldRunGetsAnApostropheAndNumbersDoNot(String text) throws IOException {
    Path file =
        write(
            List.of(text, "t"),
            List.of(new ScoresCsv.Row(text, 2, List.of(text, "-0.5"), new double[] {-1.25, 3})));
    assertThat(Files.readString(file))
        .isEqualTo(
            "key,line,T,t,PC1,PC2\nT,2,T,-0.5,-1.25,3.0\n".replace("T", "\"'" + text + "\""));
  }

  @Test
  void aLabelNeverTakesTheNameOfAnotherColumn() throws IOException {
    assertThat(write(List.of("Key", "line", "PC7", "line_2"), List.of()))
        .hasContent("key,line,Key_2,line_2,PC7_2,line_2_2,PC1,PC2");
  }

  @Test
  void whatIsWrittenIsReadBackExactly() throws IOException {
    List<ScoresCsv.Row> rows =
        List.of(
            new ScoresCsv.Row(
                "# a", 2, List.of("=é, \"b\"\nc", "007"), new double[] {1.0 / 3, -2e-300}),
            new ScoresCsv.Row("-1", 3, List.of("'@", "8"), new double[] {Math.PI}),
            new ScoresCsv.Row("//", 4, List.of("'plain", "9"), new double[0]),
            new ScoresCsv.Row("k", 5, List.of("", "n/a yet"), new double[] {1e20, 0.1}));
    assertThat(read(write(List.of("note", "id"), rows))).usingRecursiveComparison().isEqualTo(rows);
  }

  @Test
  void itIsStillReadAndKnownOnceASpreadsheetHasSavedIt() throws IOException {
    String header = "\uFEFFkey;line;name;PC1;PC2";
    Path file =
        Files.writeString(folder.resolve("saved.csv"), header + "\r\nk;2;ann;0,25;-1,5\r\n");
    assertThat(read(file).get(0).scores()).containsExactly(0.25, -1.5);
    assertThat(header).containsPattern(ScoresCsv.HEADER);
  }
}
