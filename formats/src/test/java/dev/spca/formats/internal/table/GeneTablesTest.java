package dev.spca.formats.internal.table;

import static dev.spca.formats.internal.table.Flags.assertRefused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class GeneTablesTest {
  private static final double[][] VALUES = {{1.5, 3}, {2, Double.NaN}, {-1, 4.25}};
  private static final String GEO =
      """
      !Series_title\t"A study of 5" pipes"
      !Series_summary\t"One, two"

      !Sample_title\t"first"\t"second"\t"third"
      !Sample_characteristics_ch1\t"tissue: liver"\t"age: 40"\t"tissue: lung"
      !Sample_characteristics_ch1\t"age: 61"\t"tissue: liver"\t""
      !Sample_data_row_count\t"2"\t"2"\t"2"
      !series_matrix_table_begin
      "ID_REF"\t"GSM1"\t"GSM2"\t"GSM3"
      7892501\t1.5\t2\t-1
      7892502\t3\tnull\t4.25
      !series_matrix_table_end
      """;
  private static final String GCT =
      "#1.2\n2\t3\nName\tDescription\t1\t2\t3\nTP53\t7157\t1.5\t2\t-1\nMYC\tna\t3\t\t4.25\n";
  private static final String ANNOTATED_GCT =
      """
      #1.3
      2\t3\t2\t2
      id\tsymbol\tlandmark\ta\tb\tc
      dose\tna\tna\t10\t20\t10
      cell\t-666\t-666\tA375\tPC3\tA375
      TP53\tp53\t1\t1.5\t2\t-1
      MYC\tmyc\t0\t3\tNaN\t4.25
      """;
  private static final String COUNTS =
      """
      # Program:featureCounts v2.0.6; Command:"featureCounts" "-a"
      Geneid\tChr\tStart\tEnd\tStrand\tLength\tgene_name\ta.bam\tb.bam
      g1\tchr1;chr1\t10;50\t20;90\t+;+\t52\tTP53\t5\t0
      g2\t2\t100\t300\t-\t201\tMYC\t7\t12
      """;

  @Test
  void aSeriesMatrixHasASampleInEachColumnAndItsCharacteristicsAsLabels() {
    Reading reading = Reading.of(GEO);
    assertThat(reading.features()).containsExactly("7892501", "7892502");
    assertThat(reading.values()).isEqualTo(VALUES);
    assertThat(reading.labelNames()).containsExactly("sample", "title", "tissue", "age");
    assertThat(reading.labels().get(1)).containsExactly("GSM2", "second", "liver", "40");
    assertThat(Reading.of(GEO, Flags.of("key=tissue")).keys())
        .containsExactly("liver", "liver", "lung");
  }

  @Test
  void whatDescribesGenesOrSamplesInGctIsNeverAValue() {
    for (String file : List.of(GCT, ANNOTATED_GCT)) {
      for (TableOptions options : List.of(Flags.of(), Flags.of("transpose"))) {
        Reading reading = Reading.of(file, options);
        assertThat(reading.features()).containsExactly("TP53", "MYC");
        assertThat(reading.values()).isEqualTo(VALUES);
      }
    }
    assertThat(Reading.of(ANNOTATED_GCT).labels().get(1)).containsExactly("b", "20", "PC3");
  }

  @Test
  void aGctFileThatASpreadsheetSavedIsTheSame() {
    String saved = GCT.replace("#1.2\n2\t3", "#1.2\t\t\t\t\n2\t3\t\t\t");
    assertThat(Reading.of(saved.replace("\n", "\r\n")).values()).isEqualTo(VALUES);
    assertThat(Reading.of(saved.replace('\t', ';').replaceAll("(?<!#1)\\.", ",")).values())
        .isEqualTo(VALUES);
  }

  @Test
  void aGenesPlaceIsNoSample() {
    Reading reading = Reading.of(COUNTS, Flags.of("transpose"));
    assertThat(reading.values()).isEqualTo(new double[][] {{5, 7}, {0, 12}});
    assertThat(reading.labels()).containsExactly(List.of("a.bam"), List.of("b.bam"));
    assertThat(Reading.of("Run 4\n" + COUNTS + "Total\t\t\t\t\t\t\t12\t12\n").values())
        .isEqualTo(reading.values());
    assertThat(Reading.of(COUNTS).values()).isEqualTo(reading.values());
    assertThat(Reading.of(COUNTS, Flags.of("columns=a.bam,b.bam")).values())
        .isEqualTo(new double[][] {{5, 0}, {7, 12}});
  }

  @Test
  void flagsChooseGenesAndTextCostsOneSample() {
    Reading reading = Reading.of(GCT.replace("4.25", "high"), Flags.of("columns=myc", "missing=3"));
    assertThat(reading.values()).isEqualTo(new double[][] {{Double.NaN}, {Double.NaN}});
    assertThat(reading.rejections().get(0).reason()).isEqualTo("MYC is 'high', not a number");
    assertThat(reading.badLines()).containsExactly(5L);
  }

  @Test
  void aFileThatBreaksItsFormatIsRefused() {
    assertRefused(GEO.replace("!series_matrix_table_end", ""), Flags.of(), "cut short");
    assertRefused(GEO.replaceAll("(?m)^789.*\n", ""), Flags.of(), "supplementary");
    assertRefused(GEO + GEO, Flags.of(), "second table");
    assertRefused(GEO, Flags.of("feature-limit=1"), "2 features", "--feature-limit");
    assertRefused(GCT.replace("2\t3\nName", "3\t3\nName"), Flags.of(), "3 features, but it has 2");
    assertRefused(GCT.replace("2\t3\nName", "2\t4\nName"), Flags.of(), "4 samples, but it has 3");
    assertRefused(GCT.replace("\t-1", ""), Flags.of(), "line 4 has 4 cells");
    assertRefused("#1.2\n999999999\t999999999\n", Flags.of(), "--feature-limit");
  }

  @Test
  void damagedFilesAreReadOrRefused() {
    for (String file : List.of(GEO, GCT, ANNOTATED_GCT, COUNTS)) {
      Flags.assertSurvivesDamage(
          file.getBytes(UTF_8), "\t\n\"!#,;09 a:".getBytes(UTF_8), Flags.of());
    }
  }
}
