package dev.spca.formats.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.formats.internal.sample.Sample;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class LabelsTest {
  private static final TableOptions PLAIN = TableOptions.defaults();

  /** The labels' names, and then each row's labels. */
  private static List<String> labels(String text, TableOptions options) throws IOException {
    try (TableReader reader =
        TableReader.open(
            new ByteArrayInputStream(text.getBytes(UTF_8)), "t", options, notice -> {})) {
      List<String> lines = new ArrayList<>(List.of(String.join("|", reader.labelNames())));
      while (reader.next() instanceof Sample) {
        lines.add(String.join("|", reader.labels()));
      }
      return lines;
    }
  }

  private static TableOptions excluding(String name) {
    return PLAIN.withSamples(PLAIN.samples().withExclude(List.of(name)));
  }

  @Test
  void timesTextAnIndexAndExcludedColumnsLabelARowButItsKeyDoesNot() throws IOException {
    String text = ",unit,time,id,a,note,b\n0,u,10:00,007,1.5,ok ,2\n1,u,10:01,008,2.5,\"x, y\",\n";
    assertThat(labels(text, excluding("ID").withKey("unit")))
        .containsExactly("index|time|id|note", "0|10:00|007|ok", "1|10:01|008|x, y");
  }

  @Test
  void numbersThatAreMerelyNotChosenAreNoLabels() throws IOException {
    TableOptions options = PLAIN.withSamples(PLAIN.samples().withColumns(List.of("b")));
    assertThat(labels("name,a,b\nann,1.5,2\nbob,2.5,3\n", options))
        .containsExactly("name", "ann", "bob");
  }

  @Test
  void aTransposedTablesRowsAreLabelledWithTheirSamples() throws IOException {
    assertThat(labels("gene,liver,lung\ng1,1.5,2\ng2,3,4.5\n", PLAIN.withTranspose(true)))
        .containsExactly("sample", "liver", "lung");
  }

  @Test
  void aLabelInACodePageIsReadWithANotice() throws IOException {
    byte[] bytes = "name,a\nZoë,1.5\nbob,2.5\n".getBytes(StandardCharsets.ISO_8859_1);
    List<String> notices = new ArrayList<>();
    try (TableReader reader =
        TableReader.open(new ByteArrayInputStream(bytes), "t", PLAIN, notices::add)) {
      reader.next();
      assertThat(reader.labels()).containsExactly("Zoë");
      assertThat(reader.guessedEncoding()).isTrue();
      assertThat(notices).anyMatch(notice -> notice.contains("--encoding"));
    }
  }

  @Test
  void jsonLabelsKeepTheirSpellingAndMayBeAbsent() throws IOException {
    String text =
        """
        {"ns": 1790000000000000001, "host": "a", "tags": {"x": 1}, "v": 1.5}
        {"v": 2.5, "ns": 1790000000000000002}
        """;
    assertThat(labels(text, excluding("ns")))
        .containsExactly("ns|host", "1790000000000000001|a", "1790000000000000002|");
  }
}
