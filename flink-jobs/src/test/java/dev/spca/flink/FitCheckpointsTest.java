package dev.spca.flink;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.core.Component;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Components;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.OutputRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
    List<OutputRecord> estimates =
        Resumed.records(uninterrupted.resolve("estimates.jsonl"), OutputRecord.class);
    List<OutputRecord> metrics =
        Resumed.records(uninterrupted.resolve("metrics.jsonl"), OutputRecord.class);
    assertThat(estimates).hasSize(1);
    assertThat(metrics).isNotEmpty();
    if (stage.equals("limits")) {
      EstimateRecord drafted = asDraftedByTheRelease((EstimateRecord) estimates.get(0));
      estimates = List.of(drafted);
      metrics =
          new ArrayList<>(
              Resumed.records(fixture.resolve("output/metrics.jsonl"), OutputRecord.class));
      metrics.add(MetricsRecord.of(drafted, Optional.empty()));
    }
    Resumed.assertNearly(
        Resumed.records(resumed.resolve("estimates.jsonl"), OutputRecord.class), estimates);
    Resumed.assertNearly(
        Resumed.records(resumed.resolve("metrics.jsonl"), OutputRecord.class), metrics);
  }

  /**
   * A model that the release had already drafted is published as it was: with the adjusted variance
   * as its explained ratios, and with GradFPS's one working set in place of its iterations.
   */
  private static EstimateRecord asDraftedByTheRelease(EstimateRecord estimate) {
    SparseModel now = estimate.model();
    Matrix loadings = Components.loadings(now.features(), now.components());
    Matrix gram = loadings.transposeTimes(loadings);
    double[] adjusted =
        Components.adjusted(
            gram.times(Matrix.ofRows(now.detector().scoreCovariance())).times(gram));
    double total = now.spectrum().orElseThrow().totalVariance();
    List<Component> components = new ArrayList<>();
    for (Component each : now.components()) {
      components.add(
          new Component(each.loadings(), each.variance(), adjusted[components.size()] / total));
    }
    SolverReport solver = now.solver();
    return new EstimateRecord(
        estimate.key(),
        estimate.timestamp(),
        1,
        new SparseModel(
            now.algorithm(),
            now.rows(),
            now.lambda(),
            now.features(),
            now.center(),
            now.scale(),
            components,
            new SolverReport(solver.status(), solver.objective(), solver.gap(), 1, 0),
            now.detector(),
            now.warnings()));
  }

  private static void fit(String solver, Configuration settings, Path output) throws Exception {
    List<String> arguments = new ArrayList<>(List.of(COMMANDS.get(solver).split(" ")));
    arguments.add("--output=" + output);
    cluster.finish(cluster.submit(settings, arguments));
  }
}
