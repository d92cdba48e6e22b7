package dev.spca.formats.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

class LargeAndCutFilesTest {
  private static List<Parsed> read(byte[] file, TableOptions options) throws IOException {
    List<Parsed> rows = new ArrayList<>();
    try (TableReader table =
        TableReader.open(new ByteArrayInputStream(file), "rows", options, notice -> {})) {
      for (Parsed row = table.next(); row != null; row = table.next()) {
        rows.add(row);
      }
    }
    return rows;
  }

  private static byte[] gzip(String... members) throws IOException {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    for (String member : members) {
      try (OutputStream out = new GZIPOutputStream(file)) {
        out.write(member.getBytes(UTF_8));
      }
    }
    return file.toByteArray();
  }

  @Test
  void aGzipFileCutAnywhereInALaterMemberIsRefused() throws IOException {
    String first = "a,b\n1,2\n3,5\n";
    byte[] whole = gzip(first, "4,4\n6,1\n");

    assertThat(read(Arrays.copyOf(whole, whole.length + 9), TableOptions.defaults())).hasSize(4);
    for (int length = gzip(first).length + 1; length < whole.length; length++) {
      byte[] cut = Arrays.copyOf(whole, length);
      assertThatThrownBy(() -> read(cut, TableOptions.defaults()))
          .hasMessageContaining("cut short");
    }
  }

  @Test
  void aTableTooLargeToTurnInMemoryIsTurnedOnDisk() throws IOException {
    int size = 1500;
    StringBuilder text = new StringBuilder();
    for (int feature = 0; feature < size; feature++) {
      text.append("gene").append(feature);
      for (int row = 0; row < size; row++) {
        text.append(',').append(1_000_000_000L * feature + (long) row * row);
      }
      text.append('\n');
    }

    List<Parsed> rows =
        read(text.toString().getBytes(UTF_8), TableOptions.defaults().withTranspose(true));

    assertThat(rows).hasSize(size);
    assertThat(((Sample) rows.get(1234)).values())
        .containsExactly(
            IntStream.range(0, size).mapToDouble(j -> 1e9 * j + 1234 * 1234).toArray());
  }

  @Test
  void farTooManyColumnsAreRefusedBeforeTheyAreLookedAt() {
    byte[] file = ("1,".repeat(450_000) + "1\n").repeat(3).getBytes(UTF_8);

    assertThatThrownBy(() -> read(file, TableOptions.defaults()))
        .hasMessageContainingAll("over", "--feature-limit");
  }
}
