package dev.spca.formats.internal.table;

import static java.lang.Double.NaN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CountersAndPatternsTest {
  private static final String CSV = "in_total,temp,out_total,err_total,L*\n1,2,3,4,5\n6,7,8,9,0\n";
  private static final String JSON =
      "{\"in_total\":1,\"temp\":2,\"out_total\":3,\"err_total\":4,\"L*\":5}\n";

  private final List<String> notices = new ArrayList<>();

  private List<Sample> read(String text, TableOptions options) throws IOException {
    List<Sample> rows = new ArrayList<>();
    try (TableReader table =
        TableReader.open(
            new ByteArrayInputStream(text.getBytes(UTF_8)), "t", options, notices::add)) {
      for (Parsed row = table.next(); row != null; row = table.next()) {
        rows.add((Sample) row);
      }
    }
    return rows;
  }

  private List<String> features(String text, List<String> columns, String... exclude)
      throws IOException {
    SampleOptions samples =
        SampleOptions.defaults().withExclude(List.of(exclude)).choosing(columns);
    return read(text, TableOptions.defaults().withSamples(samples)).get(0).names();
  }

  @ParameterizedTest
  @ValueSource(strings = {CSV, JSON})
  void patternsChooseAndExcludeFeatures(String text) throws IOException {
    assertThat(features(text, List.of("*_TOTAL", "temp"), "e*_*"))
        .containsExactly("in_total", "temp", "out_total");
    assertThat(features(text, List.of(), "*_total")).containsExactly("temp", "L*");
    assertThat(features(text, List.of("temp", "L*"))).containsExactly("temp", "L*");
    assertThatThrownBy(() -> features(text, List.of("temp", "*_sum")))
        .hasMessageContaining("--columns")
        .hasMessageContaining("*_sum");
    assertThatThrownBy(() -> features(text, List.of(), "*_sum"))
        .hasMessageContaining("--exclude")
        .hasMessageContaining("*_sum");
  }

  @Test
  void eachKeysCounterBecomesItsIncreaseThroughGapsCodesAndResets() throws IOException {
    String text = "unit,n,v\na,10,1\nb,500,1\na,13,2\na,-200,1\na,23,4\nb,507,2\na,2,1\na,6,3\n";
    FieldOptions fields =
        new FieldOptions(null, null, List.of(), null, List.of("-200"))
            .withCounters(List.of("n", "typo"));

    List<Sample> rows =
        read(
            text,
            TableOptions.defaults()
                .withKey("unit")
                .withSamples(SampleOptions.defaults().with(fields)));

    assertThat(rows)
        .extracting(row -> row.values()[0])
        .containsExactly(NaN, NaN, 3.0, NaN, 5.0, 7.0, NaN, 4.0);
    assertThat(notices).singleElement().asString().contains("--counters names 'typo'");
  }
}
