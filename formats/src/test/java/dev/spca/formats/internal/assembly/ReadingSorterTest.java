package dev.spca.formats.internal.assembly;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.formats.Origin;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReadingSorterTest {
  @ParameterizedTest
  @ValueSource(longs = {1, 5_000, 1 << 30})
  void theOrderIsThatOfAStableSortHoweverLittleMemoryThereIs(long memory) throws IOException {
    Random random = new Random(memory);
    List<Parsed> given = new ArrayList<>();
    for (int line = 1; line <= 300; line++) {
      Sample reading =
          new Sample(
              "é" + random.nextInt(3),
              new double[] {random.nextGaussian()},
              List.of("s" + random.nextInt(9)),
              Origin.line("f", line),
              new byte[] {(byte) line},
              random.nextInt(40) - 20);
      given.add(line % 50 == 0 ? reading.reject(RejectionCause.BAD_KEY, "why") : reading);
    }
    List<Parsed> sorted = new ArrayList<>();
    try (ReadingSorter sorter = new ReadingSorter(memory)) {
      for (Parsed parsed : given) {
        sorter.add(parsed);
      }
      sorter.sort();
      for (Parsed next = sorter.next(); next != null; next = sorter.next()) {
        sorted.add(next);
      }
    }
    given.sort(Comparator.comparingLong(p -> p instanceof Sample s ? s.time() : Long.MIN_VALUE));
    assertThat(sorted).usingRecursiveComparison().isEqualTo(given);
  }
}
