package dev.spca.flink;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.formats.OutputRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.flink.configuration.Configuration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A checkpoint that a release took in the middle of a fit ends as an uninterrupted fit does. */
class FitCheckpointsTest {
  /** A fit resumes only on files of the same names, so these are relative. */
  private static final Path ROWS = Path.of("target/resumed/rows.csv");

  private static final Path X = Path.of("target/resumed/x.csv");
  private static final Path Y = Path.of("target/resumed/y.csv");
  private static final String FIT = "fit --input=" + ROWS + " --standardize --algorithm=";
  static final Map<String, String> COMMANDS =
      Map.of(
          "gradfps", FIT + "gradfps --lambda=0.2 --sites=3",
          "dssal1", FIT + "dssal1 --lambda=0.1 --sites=9",
          "thanos", FIT + "thanos --lambda=0.1 --sites=3 --graph=ring --max-rounds=30",
          "cca", "cca --x=" + X + " --y=" + Y + " --lambda=0.1 --ridge=0.1");

  private static JobMainCluster cluster;

  @TempDir Path folder;

  @BeforeAll
  static void startCluster() throws Exception {
    writeInput();
    cluster = new JobMainCluster(new Configuration(), 4);
  }

  static void writeInput() throws IOException {
    List<double[]> rows = Resumed.rows(180, 6, 1);
    Resumed.csv(ROWS, rows);
    Resumed.csv(X, rows.stream().map(row -> Arrays.copyOfRange(row, 0, 3)).toList());
    Resumed.csv(Y, rows.stream().map(row -> Arrays.copyOfRange(row, 3, 6)).toList());
  }

  @AfterAll
  static void stopCluster() {
    cluster.close();
  }

  @ParameterizedTest
  @CsvSource({
    "gradfps, begin",
    "gradfps, limits",
    "dssal1, solve",
    "thanos, solve",
    "cca, deviations"
  })
  void aCheckpointEndsAsAnUninterruptedFitDoes(String solver, String stage) throws Exception {
    Path fixture = Resumed.FIXTURES.resolve(solver + "-" + stage);
    Path resumed = Resumed.copy(fixture.resolve("output"), folder.resolve("resumed"));
    Path uninterrupted = folder.resolve("uninterrupted");

    fit(solver, JobMainCluster.from(fixture.resolve("checkpoint")), resumed);
    fit(solver, new Configuration(), uninterrupted);

    assertThat(Files.readString(resumed.resolve("metrics.jsonl")))
        .startsWith(Files.readString(fixture.resolve("output/metrics.jsonl")));
    for (String file : List.of("estimates.jsonl", "metrics.jsonl")) {
      List<OutputRecord> expected =
          Resumed.records(uninterrupted.resolve(file), OutputRecord.class);
      assertThat(expected).isNotEmpty();
      Resumed.assertNearly(Resumed.records(resumed.resolve(file), OutputRecord.class), expected);
    }
  }

  private static void fit(String solver, Configuration settings, Path output) throws Exception {
    List<String> arguments = new ArrayList<>(List.of(COMMANDS.get(solver).split(" ")));
    arguments.add("--output=" + output);
    cluster.finish(cluster.submit(settings, arguments));
  }
}
