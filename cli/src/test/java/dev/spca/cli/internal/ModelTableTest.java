package dev.spca.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.cli.internal.report.Stories;
import dev.spca.cli.internal.summary.ModelTable;
import dev.spca.formats.EstimateRecord;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import org.junit.jupiter.api.Test;

class ModelTableTest {
  private static String printed(EstimateRecord estimate) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ModelTable.print(estimate, new PrintStream(out, true, UTF_8));
    return out.toString(UTF_8);
  }

  @Test
  void itShowsWhatIsKeptWhatMoreWouldAddAndNoFeaturesOfNoise() {
    assertThat(printed(Stories.withNoise("k")))
        .contains(
            "x2 +1.00",
            "  3      8.0%         -  only noise",
            "kept variance: 95.5% of that in 3 dense components",
            "50.0% 30.0% 9.0% for these 3; more would add 6.0% 5.0%")
        .doesNotContain("x3", "x4");
  }

  @Test
  void anEstimateOfAnEarlierReleaseHasNeitherLine() {
    assertThat(printed(Stories.dense("k", 3, 1))).contains("x1").doesNotContain("kept", "eigen");
  }
}
