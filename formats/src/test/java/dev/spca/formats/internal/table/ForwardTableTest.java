package dev.spca.formats.internal.table;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.formats.Origin;
import dev.spca.formats.internal.sample.FeatureMatcher;
import dev.spca.formats.internal.sample.Sample;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ForwardTableTest {
  private static String table(IntStream minutes) {
    return minutes
        .mapToObj(
            minute -> "2026-01-01T00:%02d:00Z,batch %d,%d.5,7".formatted(minute, minute, minute))
        .collect(Collectors.joining("\n", "time,note,a,b\n", "\n"));
  }

  @Test
  void aFileWithItsNewestRowFirstIsReadFromItsOldestWithItsLabels() {
    Reading backwards =
        Reading.of(table(IntStream.range(0, 30).map(i -> 29 - i)), Flags.of("time=time"));
    Reading forwards = Reading.of(table(IntStream.range(0, 30)), Flags.of("time=time"));

    assertThat(backwards.values()).isDeepEqualTo(forwards.values());
    assertThat(backwards.labels()).isEqualTo(forwards.labels());
    assertThat(forwards.labels().get(20)).contains("batch 20");
    assertThat(backwards.told()).contains("newest rows come first");
    assertThat(forwards.told()).doesNotContain("newest");
  }

  @Test
  void namesThatRHasRespelledMatchUnlessTheyCouldBeEither() {
    Sample row =
        new Sample(
            "k",
            new double[3],
            List.of("oil.temp", "X5v", "a.b"),
            Origin.line("f", 1),
            new byte[0]);

    assertThat(new FeatureMatcher().spelledAs(List.of("oil-temp", "5v", "a-b", "a b"), row).names())
        .containsExactly("oil-temp", "5v", "a.b");
  }
}
