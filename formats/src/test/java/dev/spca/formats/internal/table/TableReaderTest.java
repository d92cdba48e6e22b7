package dev.spca.formats.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.table.TableOptions.Overrides;
import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TableReaderTest {
  private static final TableOptions DEFAULTS = TableOptions.defaults();
  private static final String ROWS = "1.5,-2,3.25\n4,5.5,-6\n0.7,8,2\n";
  private static final double[][] VALUES = {{1.5, -2, 3.25}, {4, 5.5, -6}, {0.7, 8, 2}};

  private static TableOptions columns(String... names) {
    return DEFAULTS.withSamples(SampleOptions.defaults().withColumns(List.of(names)));
  }

  private static void assertRefused(String text, TableOptions options, String... words) {
    assertThatThrownBy(() -> Reading.of(text, options))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith("plant.csv")
        .hasMessageContainingAll(words);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a,b,c\n",
        "# a,b,c\n",
        "sep=,\na,b,c\n",
        "Title,,\n,,\na,b,c\n",
        "a,b,c\nkg,m,-\n",
        "a,b,c\n-,-,---\n",
        "Rate,100,\nSite,North,\n\na,b,c\n",
        "Pump,Pump,Fan\na,b,c\n",
        "Line 4, export, May\n\na,b,c\n",
        "```csv\na , b,\"c\",\n",
        "Rate,100\nGain,2\nBias,0.5\nMode,3\na,b,c\n"
      })
  void theHeaderIsFoundAmongTitlesGroupsAndUnits(String top) {
    Reading reading = Reading.of(top + ROWS);
    assertThat(reading.features()).containsExactly("a", "b", "c");
    assertThat(reading.values()).isDeepEqualTo(VALUES);
    assertThat(reading.rejections()).isEmpty();
  }

  @Test
  void aFileWithoutAHeaderGoesByPositionUnlessColumnsNamesIt() {
    Reading reading = Reading.of(ROWS);
    assertThat(reading.features()).containsExactly("x1", "x2", "x3");
    assertThat(reading.samples().get(0).names()).isEmpty();
    assertThat(reading.notices()).isEmpty();
    assertThat(Reading.of(ROWS, columns("p", "q", "r")).features()).containsExactly("p", "q", "r");
    assertThat(Reading.of(ROWS, columns("x3", "x1")).values()[0]).containsExactly(3.25, 1.5);
    assertRefused(ROWS, columns("p", "q"), "--columns", "3 columns");
  }

  @ParameterizedTest
  @ValueSource(strings = {"0,1,2\n", "400,410,420\n", "id,2019,2020\n"})
  void numbersThatNameColumnsAreNotTakenForARow(String header) {
    Reading reading = Reading.of(header + ROWS);
    assertThat(reading.values()).isDeepEqualTo(VALUES);
    assertThat(reading.told()).contains("--header no");
  }

  @Test
  void theUserHasTheLastWordOnTheHeader() {
    TableOptions no = DEFAULTS.withOverrides(new Overrides(null, null, null, false, 0));
    TableOptions yes = DEFAULTS.withOverrides(new Overrides(null, null, null, true, 1));
    assertThat(Reading.of("0,1,2\n" + ROWS, no).samples()).hasSize(4);
    assertThat(Reading.of("1,1,1\n7,3,9\n" + ROWS, yes).features()).containsExactly("7", "3", "9");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ",a,b\n0,1.5,2\n1,3,4\n", "\"\",\"a\",\"b\"\n\"1\",1.5,2\n\"2\",3,4\n",
        "\"a\" \"b\"\n\"1\" 1.5 2\n\"2\" 3 4\n", "a\tb\nTP53\t1.5\t2\nMYC\t3\t4\n",
        "Unnamed: 0,a,b\n0,1.5,2\n1,3,4\n"
      })
  void theIndexOfPandasAndRIsLeftOut(String text) {
    Reading reading = Reading.of(text);
    assertThat(reading.features()).containsExactly("a", "b");
    assertThat(reading.values()).isDeepEqualTo(new double[][] {{1.5, 2}, {3, 4}});
    assertThat(reading.told()).contains("index");
  }

  @Test
  void flagsFindColumnsInAnyLetterCaseAndDuplicatesAreToldApart() {
    Reading reading = Reading.of("Unit,a,a,a_2\np,1,2,3\n", columns("A_3", "A").withKey("unit"));
    assertThat(reading.features()).containsExactly("a_3", "a");
    assertThat(reading.values()[0]).containsExactly(2, 1);
    assertThat(reading.told()).contains("'a_3'");
    assertRefused("ab,AB\n1,2\n", columns("Ab"), "letter case");
  }

  @Test
  void textIsLeftOutAndCountersDrawAWarning() {
    StringBuilder text = new StringBuilder("when,n,epoch,note,a,unwired\n");
    for (int i = 0; i < 9; i++) {
      text.append("08:0%d,%d,%d,ok,%d.5,\n".formatted(i, i, 1_700_000_000 + i * i, i * 7 % 5));
    }
    Reading reading = Reading.of(text.toString());
    assertThat(reading.features()).containsExactly("n", "epoch", "a", "unwired");
    assertThat(reading.told()).contains("'when'", "'note'", "'n', 'epoch': used as a feature");
  }

  @Test
  void columnsThatChangeTheirKindLateAreReported() {
    Reading reading = Reading.of("a,note,b\n" + "1.5,,off\n".repeat(200) + "2.5,oiled,7\n");
    assertThat(reading.samples()).hasSize(201);
    assertThat(reading.told()).contains("'note' has had no number", "'b' was left out", "line 202");
  }

  @Test
  void badRowsAreSetAsideWithTheirLinesAndCostNoOtherRow() {
    String bad =
        "1,2\n1,high,3\n1,inf,3\n1,1e200,3\n1,\"2,3\n1,2,3,4\n" + "9".repeat(200_000) + "\n";
    TableOptions small = DEFAULTS.withSamples(new SampleOptions(List.of(), List.of(), 100, 9, 9));
    Reading reading = Reading.of("a,b,c\n" + bad + ROWS.repeat(3), small);
    assertThat(reading.badLines()).containsExactly(2L, 3L, 4L, 5L, 6L, 7L, 8L);
    assertThat(reading.samples()).hasSize(9);
    assertThat(reading.rejections().get(1).reason()).isEqualTo("b is 'high', not a number");
    assertThat(reading.told()).contains("set aside 7 of 16 rows", "line 2");
  }

  @Test
  void quotedCellsMaySpanLinesAndKeysKeepTheirText() {
    Reading reading =
        Reading.of(
            "unit,a\n\"p, \"\"one\"\"\nb\",1\n007,2\n,3\n#hot,4\n# note,5\n",
            DEFAULTS.withKey("unit"));
    assertThat(reading.keys()).containsExactly("p, \"one\"\nb", "007", "#hot");
    assertThat(reading.badLines()).containsExactly(5L);
  }

  @Test
  void totalsAndRepeatedHeadersAreNotLearned() {
    String body = ROWS.repeat(2).replaceAll("(?m)^(?=.)", "p,");
    String file = "unit,a,b,c\n" + body;
    assertThat(Reading.of(file + "Average,2,3.8,-0.25\n").badLines()).containsExactly(8L);
    assertThat(Reading.of(file + ",12.4,23,-1.5\n").badLines()).containsExactly(8L);
    assertThat(Reading.of(file + "total,1,2,3\n" + body + body).rejections()).isEmpty();
    assertThat(Reading.of(file + file).samples()).hasSize(12);
    assertRefused(file + "unit,b,a,c\n" + body, DEFAULTS, "line 8", "another order");
    assertRefused(file + "unit,a,b,d\n" + body, DEFAULTS, "line 8", "other columns");
  }

  @Test
  void aMarkThatCouldSetOffThousandsIsNeverGuessed() {
    String commas = "a;b\n1,234;5\n12,500;6\n";
    assertRefused(commas, DEFAULTS, "'1,234'", "--decimal");
    assertRefused(commas.replace(',', '.'), DEFAULTS, "'1.234'", "--decimal");
    assertRefused("a;b\n" + "1;2\n".repeat(300) + "1,234;5\n", DEFAULTS, "--decimal");
    assertRefused("a;b\n1.5;2,5\n3.5;4,5\n", DEFAULTS, "both decimal marks");
    TableOptions point =
        DEFAULTS.withOverrides(new Overrides(null, DecimalMark.POINT, null, null, 0));
    assertThat(Reading.of(commas, point).values()[0]).containsExactly(1234, 5);
  }

  @Test
  void aLaterNumberSettlesTheMark() {
    assertThat(Reading.of("a;b\n" + "1,234;5\n".repeat(300) + "0,5;1\n").values()[0])
        .containsExactly(1.234, 5);
    assertThat(Reading.of("a;b\n" + "1;2\n".repeat(300) + "1.234;5\n0,5;1\n").values()[300])
        .containsExactly(1234, 5);
  }

  @Test
  void numbersSplitAtTheirCommasAreRefused() {
    assertRefused("a,b\n1,5,2,5\n3,5,4,5\n", DEFAULTS, "line 1 has 2 names", "4 values");
    assertRefused("id,a\ns1,1,234.5\ns2,2,345.5\n", DEFAULTS, "line 1 has 2 names");
  }

  @Test
  void mistakesAreNamed() {
    assertRefused("", DEFAULTS, "empty");
    assertRefused("a,b\n", DEFAULTS, "no rows");
    assertRefused("a,b\nx,y\nz,w\n", DEFAULTS, "no columns of numbers");
    assertRefused(
        "a,b,c\n" + ROWS, DEFAULTS.withKey("machine"), "--key 'machine'", "'a', 'b', 'c'");
    assertRefused("a,b\nx,1\n", columns("a"), "--columns", "text");
    assertRefused(
        ROWS,
        DEFAULTS.withSamples(SampleOptions.defaults().withFeatureLimit(2)),
        "--feature-limit");
    assertRefused(
        "a,b,c\n" + ROWS.repeat(50) + "1,x,2\n".repeat(151), DEFAULTS, "151 of 301", "line 152");
    assertRefused("PK\u0003\u0004…", DEFAULTS, "Excel");
    assertRefused("[\n {\"a\": 1},\n {\"a\": 2}\n]", DEFAULTS, "jq");
    assertRefused("1 2 3\n4 5 6\n7 8\n", DEFAULTS.withTranspose(true), "line 3");
  }

  @Test
  void aCodePageIsNamedOrReportedAsAGuess() {
    byte[] bytes = "давление,b\n1,2\n".getBytes(Charset.forName("windows-1251"));
    TableOptions named = DEFAULTS.withOverrides(new Overrides(null, null, "windows-1251", null, 0));
    assertThat(Reading.of(bytes, named).features()).containsExactly("давление", "b");
    assertThat(Reading.of(bytes, DEFAULTS).told()).contains("--encoding");
  }

  @Test
  void aGeneTableIsTransposed() {
    Reading reading =
        Reading.of(
            "gene\tdescription\ts1\ts2\nTP53\ttumour protein\t1.5\t2\nMYC\toncogene\t3\t4\nTotal\t\t4.5\t6\n",
            DEFAULTS.withTranspose(true));
    assertThat(reading.features()).containsExactly("TP53", "MYC");
    assertThat(reading.values()).isDeepEqualTo(new double[][] {{1.5, 3}, {2, 4}});
  }

  @Test
  void jsonLinesLeaveOutTextAndKeepLongKeys() {
    Reading reading =
        Reading.of(
            """
            {"id": 12345678901234567891, "time": "2026-01-01", "a": 1, "b": "2.5"}
            {"id": "p", "b": null, "a": 3, "tags": ["new"]}
            {"id": "p", "a": "high"}
            {"id": "p", "a":
            {"id": "q", "a": 4, "b": 5}
            """,
            DEFAULTS.withKey("ID"));
    assertThat(reading.features()).containsExactly("a", "b");
    assertThat(reading.keys()).containsExactly("12345678901234567891", "p", "q");
    assertThat(reading.samples().get(1).names()).containsExactly("b", "a");
    assertThat(reading.badLines()).containsExactly(3L, 4L);
    assertThat(reading.told()).contains("'time'", "'tags'");
  }

  @Test
  void jsonArraysGoByPosition() {
    Reading reading = Reading.of("[1]\n" + ROWS.replaceAll("(?m)^.+$", "[$0]"));
    assertThat(reading.features()).containsExactly("x1", "x2", "x3");
    assertThat(reading.values()).isDeepEqualTo(VALUES);
    assertThat(reading.badLines()).containsExactly(1L);
  }

  @ParameterizedTest
  @ValueSource(strings = {"1.5,2\n", "1;2\r", "2026-01-01 1.5 2\n", "{\"a\":1}\n"})
  void rowsComeOutOfAPipeBeforeMoreIsWritten(String row) throws IOException {
    InputStream silence =
        new FilterInputStream(InputStream.nullInputStream()) {
          @Override
          public int read(byte[] into, int offset, int length) {
            throw new AssertionError("waited for more input");
          }
        };
    InputStream written = new ByteArrayInputStream(row.repeat(15).getBytes(UTF_8));
    try (TableReader reader =
        TableReader.open(new SequenceInputStream(written, silence), "-", DEFAULTS)) {
      for (int i = 0; i < 15; i++) {
        assertThat(reader.next()).isInstanceOf(Sample.class);
      }
    }
  }

  @Test
  void damagedFilesAreReadOrRefusedButNeverCrashTheReader() {
    Random random = new Random(1);
    String[] seeds = {
      "t,a,b\nx,1.5,2\ny,\"3\",4\n", "1;2,5\n3;4\n", "{\"a\":1,\"t\":2}\n[1,2]\n", "[1,2]\n[3]\n"
    };
    String alphabet = ",;\t \n\r\"#[]{}:.-1a";
    int read = 0;
    for (int i = 0; i < Integer.getInteger("damages", 4_000); i++) {
      StringBuilder text = new StringBuilder(seeds[i % seeds.length].repeat(random.nextInt(1, 3)));
      for (int hits = random.nextInt(1, 6); hits > 0; hits--) {
        text.setCharAt(
            random.nextInt(text.length()), alphabet.charAt(random.nextInt(alphabet.length())));
      }
      TableOptions options = DEFAULTS.withTranspose(i % 5 == 0).withKey(i % 7 == 0 ? "t" : null);
      try {
        read += Reading.of(text.toString(), options).samples().size();
      } catch (RuntimeException e) {
        assertThat(e).as("%s", text).isInstanceOf(InvalidInputException.class);
      }
    }
    assertThat(read).isPositive();
  }
}
