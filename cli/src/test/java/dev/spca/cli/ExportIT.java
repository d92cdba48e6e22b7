package dev.spca.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.cli.internal.Invocation;
import dev.spca.cli.internal.Tables;
import dev.spca.cli.internal.report.Stories;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the packaged command leaves for spreadsheets, and says with its summary. */
class ExportIT {
  @TempDir Path folder;

  @BeforeEach
  void writeATableInWhichOneUnitSwampsTheRest() throws IOException {
    RandomGenerator random = new SplittableRandom(1);
    StringBuilder text = new StringBuilder("name,a,b,c,pascals\n");
    for (int row = 0; row < 200; row++) {
      double cause = random.nextGaussian();
      text.append("row").append(row);
      for (double value :
          new double[] {
            cause + random.nextGaussian(), cause, random.nextGaussian(), 1e3 * random.nextGaussian()
          }) {
        text.append(',').append(value);
      }
      text.append('\n');
    }
    Files.writeString(folder.resolve("in.csv"), text);
  }

  /** Returns its stderr. */
  private String run(String line) throws Exception {
    try (Launched spca = Launched.in(folder, line.split(" "))) {
      spca.assertExits(0);
      return spca.stderr();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"stream", "fit"})
  void aJobsTablesAreThoseOfItsLastModel(String command) throws Exception {
    assertThat(run(command + " --input in.csv --output out"))
        .contains("pascals holds", "--standardize");
    Path out = folder.resolve("out");
    assertThat(Files.readAllLines(out.resolve("scores.csv")))
        .hasSize(201)
        .startsWith("key,line,name,PC1,PC2");

    Path again = folder.resolve("again");
    Invocation.of("score", "--model", out, "--input", folder.resolve("in.csv"), "--output", again)
        .output();
    Invocation.of("report", "--input", out, "--output", again, "--loadings", again.resolve("l.csv"))
        .output();
    assertThat(out.resolve("scores.csv")).hasSameTextualContentAs(again.resolve("scores.csv"));
    assertThat(out.resolve("loadings.csv"))
        .hasSameTextualContentAs(again.resolve("l.csv"))
        .content()
        .contains("default,1,pascals,");
    assertThat(again.resolve("report.html")).content(UTF_8).contains("row199");
  }

  @Test
  void theReportNamesAFaultInTheScoresAndLosesOnlyThoseRows() throws Exception {
    Tables.write(folder.resolve("estimates.jsonl"), List.of(Stories.withNoise("k")));
    Path scores = folder.resolve("scores.csv");
    Files.writeString(
        scores, "key,line,name,PC1\nk,2,annie,0.5\nother,3,bobby,1.5\nk,4\nk,5,cy,2.5\n");
    assertThat(run("report --input .")).contains("leaves out 2 lines");
    assertThat(folder.resolve("report.html"))
        .content(UTF_8)
        .contains("annie")
        .doesNotContain("bobby");

    Files.writeString(scores, "pupil,mark\nannie,1\n");
    assertThat(run("report --input .")).contains("does not plot", "Wrote");
  }

  @Test
  void aFederatedFitWritesNothingOfItsRows() throws Exception {
    Path out = Files.createDirectory(folder.resolve("out"));
    Files.writeString(out.resolve("scores.csv"), "key,line,PC1\ndefault,2,0.5\n");
    assertThat(run("fit --algorithm faps --sites 2 --standardize --input in.csv --output out"))
        .contains("no scores.csv", "stay at their sites");
    assertThat(out.toFile().list()).contains("loadings.csv").doesNotContain("scores.csv");
  }
}
