package dev.spca.formats.internal.table;

import static dev.spca.formats.internal.table.Flags.assertRefused;
import static java.lang.Double.NaN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HistorianExportsTest {
  private static final long NEW_YEAR = 1_767_225_600_000L;
  private static final String LONG =
      """
      Tag,Timestamp,Value,Quality
      flow,2026-01-01 00:00:00,1.5,192
      max,2026-01-01 00:00:00,I/O Timeout,0
      flow,2026-01-01 00:00:01,2.5,192
      max,2026-01-01 00:00:01,TRUE,192
      ,2026-01-01 00:00:02,1,192
      flow,soon,1,192
      """;
  private static final String[] LONG_FLAGS = {
    "time=timestamp", "names-from=tag", "values-from=value"
  };

  /** Sixty lines, in which T is a time, E its count, N a name, K a key, and V a measurement. */
  private static String table(String header, String line, boolean byName) {
    Random random = new Random(1);
    StringBuilder text = new StringBuilder(header.isEmpty() ? "" : header + "\n");
    for (int i = 0; i < 60; i++) {
      int second = byName ? i : i / 3;
      String filled =
          line.replace("N", "s" + (byName ? 0 : i % 3))
              .replace("K", "plant")
              .replace("I", "" + (byName ? 7 : i % 3))
              .replace("E", "" + (NEW_YEAR + 1000L * second))
              .replace("T", "2026-01-01 00:00:%02d".formatted(second));
      text.append(Pattern.compile("V").matcher(filled).replaceAll(v -> random.nextInt(99) + ".5"));
      text.append('\n');
    }
    return text.toString();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "No Data",
        "Bad",
        "I/O Timeout",
        "#VALUE!",
        "#DIV/0!",
        "Comm Fail",
        "BadNoCommunication",
        "[-11059] No Good Data For Calculation"
      })
  void aWordForNoValueCostsOnlyItsCell(String word) {
    Reading reading = Reading.of("a,bad\nW,W\nW,1.5\nW,2\n3,W\n".replace("W", word));
    assertThat(reading.features()).containsExactly("a", "bad");
    assertThat(reading.values())
        .isEqualTo(new double[][] {{NaN, NaN}, {NaN, 1.5}, {NaN, 2}, {3, NaN}});
    assertThat(reading.notices()).isEmpty();
  }

  @Test
  void aColumnOfStatesStaysText() {
    assertThat(Reading.of("a,quality,b\n1,Bad,2\n3,Bad,5\n").features()).containsExactly("a", "b");
  }

  @Test
  void missingTakesCodesByValueAndWordsInAnyCase() {
    Reading reading =
        Reading.of(
            "a,b\n-9999.0,kaputt\n1.5,KAPUTT\n1e300,2\n", Flags.of("missing=-9999,Kaputt,1e300"));
    assertThat(reading.values()).isEqualTo(new double[][] {{NaN, NaN}, {1.5, NaN}, {NaN, 2}});
    assertThat(Reading.of("a,b\n-9999,1\n", Flags.of("missing=-9999")).values()[0])
        .containsExactly(NaN, 1);
  }

  @Test
  void booleansAreNumbersOnlyWhereTheyAreAskedFor() {
    String text = "a,open\n1.5,True\n2,FALSE\n3,\n";
    assertThat(Reading.of(text).features()).containsExactly("a");
    assertThat(Reading.of(text, Flags.of("columns=open")).values())
        .isEqualTo(new double[][] {{1}, {0}, {NaN}});
  }

  @Test
  void theTimeIsALabelAndNeverAFeature() {
    Reading reading = Reading.of("ts,a\n1767225600,1.5\n1767225601.5,2\n,3\n", Flags.of("time=TS"));
    assertThat(reading.features()).containsExactly("a");
    assertThat(reading.times()).containsExactly(NEW_YEAR, NEW_YEAR + 1500);
    assertThat(reading.labels().get(0)).containsExactly("1767225600");
    assertThat(reading.badLines()).containsExactly(4L);
    assertRefused("at,a\nx,1\ny,2\n", Flags.of("time=at"), "--time 'at' is 'x'");
  }

  @Test
  void aSpreadsheetsCountOfDaysIsNotTakenForSeconds() {
    assertThat(Reading.of("at,a\n46023,1.5\n46023.0000115741,2\n", Flags.of("time=at")).times())
        .containsExactly(NEW_YEAR, NEW_YEAR + 1000);
    assertThat(Reading.of("at,a\n46023.25,1.5\n", Flags.of("time=at")).times())
        .containsExactly(46_023_250L);
  }

  @Test
  void aLaterDateSettlesWhetherDaysComeFirst() {
    String early = "at,a\n" + "02/01/2026 00:00,1.5\n".repeat(200);
    assertThat(Reading.of(early + "13/01/2026 00:00,2\n", Flags.of("time=at")).times().get(0))
        .isEqualTo(NEW_YEAR + 86_400_000);
    assertRefused(early, Flags.of("time=at"), "day or the month");
  }

  @Test
  void eachLineOfALongTableIsOneReading() {
    Reading reading = Reading.of(LONG, Flags.of(LONG_FLAGS));
    assertThat(reading.features()).containsExactly("flow", "max");
    assertThat(reading.values()).isEqualTo(new double[][] {{1.5, NaN}, {2.5, 1}});
    assertThat(reading.times()).containsExactly(NEW_YEAR, NEW_YEAR + 1000);
    assertThat(reading.badLines()).containsExactly(6L, 7L);
  }

  @Test
  void columnsChoosesAmongTheReadings() {
    Reading reading =
        Reading.of(
            LONG,
            Flags.of("time=timestamp", "names-from=tag", "values-from=value", "columns=MAX,rpm"));
    assertThat(reading.names()).containsExactly(List.of("MAX"), List.of("MAX"));
    assertThat(reading.told()).contains("'rpm'");
  }

  @Test
  void namesFromAloneGoesBeforeEachFeaturesName() {
    Reading reading =
        Reading.of(
            "kind,core,user,idle\ncpu,0,1,2\ncpu,1,3,4\n",
            Flags.of("names-from=kind,core", "exclude=cpu.1.idle"));
    assertThat(reading.features()).containsExactly("cpu.0.user", "cpu.0.idle");
    assertThat(reading.names().get(1)).containsExactly("cpu.1.user");
    assertThat(reading.values()[1]).containsExactly(3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "Tag,Timestamp,Value,Quality | N,T,V,192 | --time Timestamp --names-from Tag --values-from Value",
        "ts,device,metric,value | E,K,N,V | --time ts --names-from metric --values-from value",
        "Tag Name,DateTime,Avg,Units | N,T,V,bar | --names-from 'Tag Name' --values-from Avg",
        "sensor_id,time,value | I,T,V | --names-from sensor_id --values-from value",
        "\"\" | N,T,V,192 | --time x2 --names-from x1 --values-from x3",
      })
  void aLongTableIsRefusedInEitherOrder(String header, String line, String flags) {
    assertRefused(table(header, line, true), Flags.of(), flags);
    assertRefused(table(header, line, false), Flags.of(), flags);
  }

  @Test
  void aWideTableIsNeverTakenForALongOne() {
    for (boolean byName : new boolean[] {true, false}) {
      assertThat(Reading.of(table("sensor,time,value,rpm", "N,T,V,V", byName)).samples())
          .hasSize(60);
      assertThat(Reading.of(table("unit,time,flow,limit", "N,T,V,5", byName)).samples())
          .hasSize(60);
      String single = table("sensor,time,value", "N,T,V", byName);
      assertThat(Reading.of(single, Flags.of("key=sensor")).samples()).hasSize(60);
      assertThat(Reading.of(single, Flags.of("columns=value")).samples()).hasSize(60);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {",", "Wavelength (nm),"})
  void aSecondAxisIsNoSpectrum(String label) {
    String first = label + "400,410,420,430,440,450,460,470\n";
    String second =
        (label.length() > 1 ? "cm-1," : ",") + "25000,24390,23810,23256,22727,22222,21739,21277\n";
    String spectra =
        "s1,.1,.4,.3,.5,.2,.6,.1,.2\ns2,.2,.1,.3,.5,.7,.6,.1,.3\ns3,.1,.5,.3,.5,.2,.9,.1,.4\n";
    String file = first + second + spectra;
    for (String text : List.of(file, file.replaceAll("(?m)^[^,]*,", ""))) {
      Reading reading = Reading.of(text);
      assertThat(reading.features()).startsWith("400", "410").hasSize(8);
      assertThat(reading.samples()).hasSize(3);
      assertThat(reading.told()).contains("skipped line 2");
    }
  }

  @Test
  void damagedFilesAreReadOrRefused() {
    byte[] alphabet = ",;\t \n\"#:.-1a".getBytes(UTF_8);
    Flags.assertSurvivesDamage(LONG.getBytes(UTF_8), alphabet, Flags.of(LONG_FLAGS));
    Flags.assertSurvivesDamage(LONG.getBytes(UTF_8), alphabet, Flags.of());
  }
}
