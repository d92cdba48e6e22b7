package dev.spca.formats.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.formats.internal.cells.Times;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** In a file too, each key's own rows decide what its fields and its dates mean. */
class KeysOfAFileTest {
  private static List<Sample> read(String text, @Nullable String time, Times.DateOrder order)
      throws IOException {
    FieldOptions fields =
        new FieldOptions(
            time,
            null,
            List.of(),
            null,
            List.of(),
            List.of(),
            List.of(),
            null,
            order,
            null,
            FieldOptions.Absent.MISSING,
            FieldOptions.Format.AUTO);
    TableOptions options =
        TableOptions.defaults().withKey("k").withSamples(SampleOptions.defaults().with(fields));
    List<Sample> rows = new ArrayList<>();
    try (TableReader table =
        TableReader.open(
            new ByteArrayInputStream(text.replace('\'', '"').getBytes(UTF_8)),
            "rows",
            options,
            notice -> {})) {
      for (Parsed row = table.next(); row != null; row = table.next()) {
        rows.add((Sample) row);
      }
    }
    return rows;
  }

  @Test
  void aFieldMayBeTextInOneKeyAndAFeatureInAnother() throws IOException {
    String both = "{'k':'pump','a':1,'fw':'2.1.0'}\n" + "{'k':'fan','a':1,'fw':3}\n".repeat(2);

    assertThat(read(both.repeat(20), null, Times.DateOrder.UNKNOWN))
        .hasSize(60)
        .allSatisfy(row -> assertThat(row.names()).hasSize(row.key().equals("fan") ? 2 : 1));
  }

  @ParameterizedTest
  @ValueSource(strings = {"%s,%s,1.5,2\n", "{'k':'%s','t':'%s','a':1.5}\n"})
  void eachKeyHasItsOwnOrderOfDayAndMonth(String line) throws IOException {
    String text =
        (line.startsWith("{") ? "" : "k,t,a,b\n")
            + line.formatted("eu", "31/03/2026")
            + line.formatted("us", "03/31/2026")
            + line.formatted("eu", "01/04/2026")
            + line.formatted("us", "04/01/2026");

    assertThat(read(text, "t", Times.DateOrder.UNKNOWN).subList(2, 4))
        .allSatisfy(
            row -> assertThat(Instant.ofEpochMilli(row.time())).isEqualTo("2026-04-01T00:00:00Z"));
  }

  @Test
  void aGivenOrderReadsDatesThatShowNone() throws IOException {
    assertThat(
            read(
                    "k,t,a,b\np,01/04/2026,1.5,2\np,02/04/2026,2.5,1\n",
                    "t",
                    Times.DateOrder.DAY_FIRST)
                .get(0)
                .time())
        .isEqualTo(Instant.parse("2026-04-01T00:00:00Z").toEpochMilli());
  }
}
