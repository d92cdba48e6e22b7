package dev.spca.formats.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.formats.internal.sample.Sample;
import java.io.ByteArrayInputStream;
import java.util.List;
import org.junit.jupiter.api.Test;

class SparseFilesTest {
  private static final String SVM = "1 3:2 7:0.5\n-1 qid:4 1:1 # a remark\n0\n1 2:1 9:4\n";
  private static final String SPARK =
      """
      {"id":"a","features":{"type":0,"size":9,"indices":[2,6],"values":[2.0,0.5]}}
      {"id":"b","features":{"type":0,"size":9,"indices":[0],"values":[1.0]}}
      """;

  @Test
  void indexValueLinesGiveTheirNonZerosAndKeepTheirLabels() {
    Reading read = Reading.of(SVM);

    assertThat(read.names())
        .containsExactly(List.of("x3", "x7"), List.of("x1"), List.of(), List.of("x2", "x9"));
    assertThat(read.values()).isDeepEqualTo(new double[][] {{2, 0.5}, {1}, {}, {1, 4}});
    assertThat(read.samples()).allMatch(Sample::sparse);
    assertThat(read.labels().get(1)).containsExactly("-1");
  }

  @Test
  void aBadEntryRejectsOnlyItsLine() {
    Reading read = Reading.of(SVM + "1 2:1 2:3\n1 4:four\n1 5:1\n");

    assertThat(read.badLines()).containsExactly(5L, 6L);
    assertThat(read.samples()).hasSize(5);
  }

  @Test
  void timesOfDayAreNoEntries() {
    assertThat(Reading.of("1 10:15\n2 10:30\n3 10:45\n").samples())
        .noneMatch(Sample::sparse)
        .hasSize(3);
  }

  @Test
  void sparksVectorsAreSparseRows() {
    Reading read =
        Reading.of(SPARK + SPARK.lines().findFirst().orElseThrow().replace("[2,6]", "[2,9]"));

    assertThat(read.names()).containsExactly(List.of("x3", "x7"), List.of("x1"));
    assertThat(read.samples()).allMatch(Sample::sparse);
    assertThat(read.rejections())
        .singleElement()
        .matches(each -> each.reason().contains("below its size"));
  }

  @Test
  void aWideMatrixNeedsNoBannerAndGivesOnlyItsNonZeros() {
    byte[] matrix = "2 9000000 3\n2 5 1\n1 8999999 7\n1 2 3\n".getBytes(UTF_8);

    Reading read =
        Reading.of(new ByteArrayInputStream(matrix), "counts.mtx", Storage.NONE, Flags.of());

    assertThat(read.names()).containsExactly(List.of("x2", "x8999999"), List.of("x5"));
    assertThat(read.values()).isDeepEqualTo(new double[][] {{3, 7}, {1}});
  }

  @Test
  void anAlignersSummaryLinesAreLeftOutWithANote() {
    String counts =
        "gene,s1,s2,s3\nN_unmapped,900,800,700\nTP53,1,2,3\nMYC,4,5,7\n__no_feature,50,60,70\n";

    Reading read = Reading.of(counts, Flags.of("transpose"));

    assertThat(read.features()).containsExactly("TP53", "MYC");
    assertThat(read.told()).contains("N_unmapped", "__no_feature");
  }

  @Test
  void damageGivesRejectionsAndNeverACrash() {
    Flags.assertSurvivesDamage(SVM.getBytes(UTF_8), "0 9:.-e#\nx".getBytes(UTF_8), Flags.of());
    Flags.assertSurvivesDamage(SPARK.getBytes(UTF_8), "09-e.,[]{}\"\n".getBytes(UTF_8), Flags.of());
  }
}
