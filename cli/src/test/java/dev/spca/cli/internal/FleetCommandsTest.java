package dev.spca.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.flink.Data;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Settings by pattern, status and peers on a file of twelve pumps and a fan. */
class FleetCommandsTest {
  @TempDir static Path folder;
  private static Path rows;
  private static Path model;
  private static String printed;

  /** Pump 3 has always read too high in b, and e of pump 7 breaks near the end. */
  @BeforeAll
  static void learn() throws IOException {
    RandomGenerator random = new SplittableRandom(1);
    StringBuilder text = new StringBuilder("unit,a,b,c,d,e,f\n");
    for (int row = 0; row < 700; row++) {
      for (int unit = 0; unit <= 12; unit++) {
        double[] causes = {3 * random.nextGaussian(), 2 * random.nextGaussian()};
        double[] values = new double[6];
        Arrays.setAll(values, j -> causes[j / 3] + 0.5 * random.nextGaussian());
        values[1] += unit == 3 ? 12 : 0;
        values[4] += unit == 7 && row >= 670 ? 30 : 0;
        text.append(unit == 0 ? "fan" : "pump-" + unit)
            .append(',')
            .append(Data.line(values))
            .append('\n');
      }
    }
    rows = Files.writeString(folder.resolve("rows.csv"), text);
    model = folder.resolve("model");
    Path config = config("components: 2\nkeys:\n  - match: fan\n    components: 1\n");
    printed =
        Invocation.of(
                "stream", "--input", rows, "--key", "unit", "--config", config, "--output", model)
            .output();
  }

  private static Path config(String text) throws IOException {
    return Files.writeString(Files.createTempFile(folder, "config", ".yaml"), text);
  }

  @Test
  void statusPutsTheKeyInAnIncidentFirstAndARunEndsWithTheSame() {
    String status = Invocation.of("status", "--model", model).output();

    assertThat(status).startsWith("13 keys: 1 critical");
    assertThat(status.lines().toList().get(2)).contains("critical", "pump-7", "700", ": e ");
    assertThat(printed).contains(status);
    assertThat(Invocation.of("status", "--model", model, "--key", "f*", "--json").output().lines())
        .singleElement()
        .asString()
        .contains("\"key\":\"fan\"", "\"rows\":700", "\"paused\":false");
  }

  @Test
  void peersNamesThePumpThatWasAlwaysWrongAndSaysWhichKeysItLeftOut() {
    Invocation peers = Invocation.of("peers", "--model", model);

    assertThat(peers.output())
        .contains("of 12 keys")
        .containsPattern("pump-3 .* b is higher")
        .doesNotContain("pump-5");
    assertThat(peers.err()).contains("1 key could not be compared");
    Invocation.of("peers", "--model", model, "--key", "pump-1*")
        .assertMistake("too few peers among 4 keys");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "- match: a;  componants: 2 | line 4 | componants",
        "- match: a;  components: 0 | line 4 | --components",
        "- match: a;- components: 2 | line 4 | needs a match",
        "- match: a;  state-budget: 2 | line 4 | differ from key to key",
        "match: a | line 3 | must be a list"
      })
  void aMistakeInTheSettingsIsRefusedWithItsLine(String entries, String line, String words)
      throws IOException {
    Path config = config("components: 2\nkeys:\n  " + entries.replace(";", "\n  "));

    Invocation.of("stream", "--input", rows, "--key", "unit", "--config", config)
        .assertMistake(line, words);
  }

  @Test
  void helpBeginsWithAnExampleAndEndsWithTheSolver() {
    assertThat(Invocation.of("stream", "--help").output())
        .containsSubsequence("Example", "--key=", "--components=", "--r-norm-weight");
  }
}
