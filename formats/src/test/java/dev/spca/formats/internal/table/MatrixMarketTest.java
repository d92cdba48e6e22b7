package dev.spca.formats.internal.table;

import static dev.spca.formats.internal.table.Flags.assertRefused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

class MatrixMarketTest {
  private static final String SPARSE =
      "%%MatrixMarket matrix coordinate real general\n% a note\n\n2 3 4\n2 3 -1e1\n1 1 1.5\n 2\t1  2\n1 1 1\n";
  private static final double[][] ROWS = {{2.5, 0, 0}, {2, 0, -10}};
  private static final double[][] COLUMNS = {{2.5, 2}, {0, 0}, {0, -10}};

  private record Folder(Map<String, byte[]> files) implements Storage {
    @Override
    public InputStream openSibling(String name) {
      return files.containsKey(name) ? new ByteArrayInputStream(files.get(name)) : null;
    }

    @Override
    public byte[] tail(int length) {
      return null;
    }

    Reading read(String name) {
      return Reading.of(openSibling(name), "study/" + name, this, Flags.of());
    }
  }

  private static byte[] gzip(String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(text.getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }

  private static double[][] read(String kind, String body) {
    return Reading.of("%%MatrixMarket MATRIX " + kind + "\n" + body.replace(';', '\n')).values();
  }

  @Test
  void entriesComeInAnyOrderAndAddUp() {
    Reading reading = Reading.of(SPARSE);
    assertThat(reading.values()).isDeepEqualTo(ROWS);
    assertThat(reading.features()).containsExactly("x1", "x2", "x3");
    assertThat(reading.told()).contains("2 rows are the samples", "--transpose");
    assertThat(Reading.of(SPARSE, Flags.of("transpose")).values()).isDeepEqualTo(COLUMNS);
  }

  @Test
  void everyRealLayoutAndSymmetryIsRead() {
    assertThat(read("array real general", "2 3;2.5;2;0;0;0;-10")).isDeepEqualTo(ROWS);
    double[][] symmetric = {{1, 2}, {2, 3}};
    assertThat(read("array integer symmetric", "2 2;1;2;3")).isDeepEqualTo(symmetric);
    assertThat(read("coordinate real symmetric", "2 2 3;1 1 1;2 1 2;2 2 3"))
        .isDeepEqualTo(symmetric);
    assertThat(read("array real skew-symmetric", "3 3;1;2;3"))
        .isDeepEqualTo(new double[][] {{0, -1, -2}, {1, 0, -3}, {2, 3, 0}});
    assertThat(read("coordinate pattern general", "2 2 1;1 2"))
        .isDeepEqualTo(new double[][] {{0, 1}, {0, 0}});
  }

  @Test
  void sideFilesNameTheGenesAndCellsAndSayWhichAreWhich() throws IOException {
    Reading current =
        new Folder(
                Map.of(
                    "GSM1_matrix.mtx.gz", gzip(SPARSE),
                    "GSM1_features.tsv.gz",
                        gzip("E1\tTP53\tGene Expression\nE2\tTP53\tGene Expression\n"),
                    "GSM1_barcodes.tsv.gz", gzip("AA-1\nAC-1\nAG-1\n")))
            .read("GSM1_matrix.mtx.gz");
    assertThat(current.features()).containsExactly("TP53", "TP53_2");
    assertThat(current.values()).isDeepEqualTo(COLUMNS);
    assertThat(current.labels().get(2)).containsExactly("AG-1");

    Reading byCells =
        new Folder(
                Map.of(
                    "matrix.mtx", SPARSE.getBytes(UTF_8), "genes.tsv", "a\nb\nc\n".getBytes(UTF_8)))
            .read("matrix.mtx");
    assertThat(byCells.features()).containsExactly("a", "b", "c");
    assertThat(byCells.values()).isDeepEqualTo(ROWS);

    Folder mixed = new Folder(Map.of("matrix.mtx", gzip(SPARSE), "genes.tsv", gzip("a\n")));
    assertThatThrownBy(() -> mixed.read("matrix.mtx"))
        .hasMessageContainingAll("2 by 3", "1 features");
  }

  @Test
  void aFileThatBreaksItsFormatIsRefused() {
    assertRefused(SPARSE.replace("real", "complex"), Flags.of(), "real or integer");
    assertRefused(SPARSE.replace("2 3 4", "2 3 5"), Flags.of(), "cut short");
    assertRefused(SPARSE.replace("2 3 4", "2 3 3"), Flags.of(), "line 8 is past");
    assertRefused(SPARSE.replace("1 1 1.5", "0 1 1.5"), Flags.of(), "line 6", "count from 1");
    assertRefused(SPARSE.replace("1.5", "1,500"), Flags.of(), "line 6");
    assertRefused(SPARSE.replace("general", "symmetric"), Flags.of(), "not square");
    assertRefused(
        "%%MatrixMarket matrix array real general\n2 9999999\n", Flags.of(), "--feature-limit");
    assertRefused(SPARSE.replace("2 3 4", "99999999999 3 4"), Flags.of(), "each side");
    assertRefused(SPARSE.replace("2 3 4", "2 3 99999999999"), Flags.of(), "2 billion");
  }

  @Test
  void damagedFilesAreReadOrRefused() {
    for (String file :
        List.of(SPARSE, "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n2\n3\n")) {
      Flags.assertSurvivesDamage(file.getBytes(UTF_8), "\n %-.e0129\"".getBytes(UTF_8), Flags.of());
    }
  }

  @Test
  void whatIsNoGeneIsLeftOutOfA10xFolderWithANote() throws IOException {
    String features =
        "E1\tCD3\tAntibody Capture\nE2\tMYC\tGene Expression\nE3\tTP53\tGene Expression\n";

    Reading read =
        new Folder(Map.of("matrix.mtx", gzip(SPARSE), "features.tsv", gzip(features)))
            .read("matrix.mtx");

    assertThat(read.features()).containsExactly("MYC", "TP53");
    assertThat(read.told()).contains("CD3", "Antibody Capture");
  }
}
