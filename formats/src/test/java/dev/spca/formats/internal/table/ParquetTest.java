package dev.spca.formats.internal.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.formats.internal.sample.Sample;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ParquetTest {
  private static final long NEW_YEAR = 1_767_225_600_000L;

  private static byte[] file(String name) throws IOException {
    try (InputStream in = ParquetTest.class.getResourceAsStream("parquet/" + name + ".parquet")) {
      return in.readAllBytes();
    }
  }

  @ParameterizedTest
  @CsvSource({"snappy,2100", "zstd,40", "gzip,40", "lz4,40"})
  void everyKindOfNumberIsReadWithEveryCodec(String name, int rows) throws IOException {
    Reading reading = Reading.of(file(name), Flags.of("key=unit", "time=ts"));
    assertThat(reading.features())
        .containsExactly("flow", "heat", "price", "large", "turns", "motor.rpm");
    assertThat(reading.samples()).hasSize(rows);
    for (int i = 0; i < rows; i++) {
      Sample sample = reading.samples().get(i);
      double flow = i % 7 == 3 ? Double.NaN : i % 50 / 4.0;
      assertThat(sample.values())
          .containsExactly(flow, i % 5, i % 9 - 4.25, 0 - 1.5 * (i % 3), 4e9 + i % 2, i % 11);
      assertThat(sample.key()).isEqualTo("pump" + i % 2);
      assertThat(sample.time()).isEqualTo(NEW_YEAR + 1000L * i);
    }
    assertThat(reading.labels().get(1))
        .containsExactly("2026-01-01T00:00:01Z", "false", "2026-03-04");
    assertThat(reading.told()).contains("'day'", "'running'", "'history").doesNotContain("'ts'");
  }

  @Test
  void pagesOfTheSecondVersionAndOldTimestampsAreRead() throws IOException {
    Reading reading = Reading.of(file("pages-v2"), Flags.of("time=at"));
    assertThat(reading.samples()).hasSize(300);
    assertThat(reading.values()[299]).containsExactly(299, 74.75, -1.5);
    assertThat(reading.values()[210]).containsExactly(210, Double.NaN, -1.5);
    assertThat(reading.times().get(299)).isEqualTo(NEW_YEAR + 299_000);
  }

  @Test
  void aChecksumThatFailsIsReported() throws IOException {
    byte[] bytes = file("pages-v2");
    bytes[600] ^= 1;
    assertThatThrownBy(() -> Reading.of(bytes, Flags.of())).hasMessageContaining("damaged");
  }

  @Test
  void flagsMeanWhatTheyDoInText() throws IOException {
    byte[] bytes = file("gzip");
    Reading reading = Reading.of(bytes, Flags.of("columns=running,price", "missing=-3.25"));
    assertThat(reading.values()[0]).containsExactly(1, -4.25);
    assertThat(reading.values()[1]).containsExactly(0, Double.NaN);
    assertThatThrownBy(() -> Reading.of(bytes, Flags.of("columns=history.list.element")))
        .hasMessageContaining("lists");
  }

  @Test
  void aLongTableIsRecognisedAndRead() throws IOException {
    byte[] bytes = file("long");
    assertThatThrownBy(() -> Reading.of(bytes, Flags.of()))
        .hasMessageContaining("--time ts --names-from tag --values-from value");
    Reading reading = Reading.of(bytes, Flags.of("time=ts", "names-from=tag", "values-from=value"));
    assertThat(reading.names()).containsOnly(List.of("flow", "heat"));
    assertThat(reading.values()[1]).containsExactly(0.25, 1);
  }

  @Test
  void aTextWhoseFirstColumnIsCalledLikeTheSignatureIsText() {
    assertThat(Reading.of("PAR1\tPAR2\n1\t2\n").features()).containsExactly("PAR1", "PAR2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"zstd", "lz4", "long", "pages-v2"})
  void damagedFilesAreReadOrRefused(String name) throws IOException {
    byte[] anyByte = new byte[256];
    new Random(2).nextBytes(anyByte);
    Flags.assertSurvivesDamage(
        file(name), anyByte, name.equals("long") ? Flags.of("key=tag") : Flags.of());
  }
}
