package dev.spca.cli.internal.score;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.cli.internal.Invocation;
import dev.spca.cli.internal.Tables;
import dev.spca.core.OnlineSparsePca;
import dev.spca.core.Score;
import dev.spca.core.Scorer;
import dev.spca.core.SparseModel;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.Records;
import dev.spca.formats.ScoreRecord;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.table.TableOptions;
import dev.spca.testkit.internal.schemas.SchemaCheck;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScoreCommandTest {
  private static final int ROWS = 400;

  @TempDir static Path folder;
  private static SparseModel model;
  private static Path modelFile;
  private static Path faulty;

  @BeforeAll
  static void fit() throws IOException {
    Path normal = folder.resolve("normal.csv");
    faulty = folder.resolve("faulty.csv");
    Invocation.of("generate", "sensors", "--rows=3000", "--output", normal).output();
    Invocation.of(
            "generate", "sensors", "--rows", ROWS, "--seed=2", "--fault=flow", "--output", faulty)
        .output();
    List<Sample> rows = Tables.samples(normal, TableOptions.defaults());
    OnlineSparsePca learner =
        OnlineSparsePca.builder()
            .components(3)
            .standardize(true)
            .features(rows.get(0).names())
            .build();
    rows.subList(0, 100).forEach(row -> learner.update(row.values()));
    SparseModel early = learner.model();
    rows.subList(100, rows.size()).forEach(row -> learner.scoreAndUpdate(row.values()));
    model = learner.model();
    modelFile =
        Tables.write(
            folder.resolve("estimates.jsonl"),
            List.of(
                new EstimateRecord("default", 0, 1, early),
                new EstimateRecord("default", 0, 2, model)));
  }

  private static Invocation score(Path input, Object... more) {
    return Invocation.of(
        Stream.concat(Stream.of("score", "--model", modelFile, "--input", input), Stream.of(more))
            .toArray());
  }

  private static List<Score> scores(Invocation run) {
    return run.output()
        .lines()
        .map(line -> ((ScoreRecord) Records.parse(line.getBytes(UTF_8))).score())
        .toList();
  }

  private static List<Double> anomalies(Invocation run) {
    return scores(run).stream().map(score -> score.statistics().orElseThrow().anomaly()).toList();
  }

  /** The faulty file with each line's cells changed. */
  private static Path edited(int firstLine, UnaryOperator<List<String>> edit) throws IOException {
    return Files.write(
        Files.createTempFile(folder, "edited", ".csv"),
        Files.readAllLines(faulty).stream()
            .skip(firstLine - 1)
            .map(line -> String.join(",", edit.apply(new ArrayList<>(List.of(line.split(","))))))
            .toList());
  }

  @Test
  void eachRowGetsTheScoreOfTheLastEstimate() throws IOException {
    Scorer scorer = model.scorer();
    List<Score> expected =
        Tables.samples(faulty, TableOptions.defaults()).stream()
            .map(row -> scorer.score(row.values()))
            .toList();
    Invocation run = score(faulty, "--json");
    assertThat(scores(run)).usingRecursiveComparison().isEqualTo(expected);
    assertThat(SchemaCheck.violations(run.out().lines().findFirst().orElseThrow())).isEmpty();
  }

  @Test
  void columnsGoByNameOrWithoutAHeaderByPosition() throws IOException {
    List<Double> expected = anomalies(score(faulty, "--json"));
    Path shuffled =
        edited(
            1,
            cells -> {
              Collections.reverse(cells);
              cells.add(cells.contains("time") ? "extra" : "1");
              return cells.stream().map(cell -> cell.toUpperCase(Locale.ROOT)).toList();
            });
    assertThat(anomalies(score(shuffled, "--json"))).isEqualTo(expected);
    assertThat(anomalies(score(edited(2, cells -> cells), "--json"))).isEqualTo(expected);
    score(edited(2, cells -> cells.subList(0, 9))).assertMistake("20 features", "8 values");
  }

  @Test
  void theSummaryNamesTheCulpritAndWhereItBegan() {
    assertThat(score(faulty).output())
        .contains("400 rows", "culprits: flow (")
        .containsPattern("301-400 +302");
  }

  @Test
  void aLastingFaultIsOneIncidentInTheSummaryAndTheFolder(@TempDir Path out) throws IOException {
    assertThat(score(faulty, "--output", out).output())
        .contains("1 incident")
        .containsPattern("from 30\\d .* still open +flow \\d+%");
    assertThat(Files.readAllLines(out.resolve("incidents.jsonl")))
        .singleElement()
        .satisfies(line -> assertThat(SchemaCheck.violations(line)).isEmpty());

    Path mine = Files.writeString(out.resolve("incidents.jsonl"), "{\"ticket\": 4}");
    score(faulty, "--output", out).assertMistake("incidents.jsonl", "not written by spca");
    assertThat(mine).hasContent("{\"ticket\": 4}");
  }

  @Test
  void alarmsFollowTheRateAndTheStreakAskedFor() {
    Function<String, Long> falseAlarms =
        flag ->
            scores(score(faulty, "--json", flag)).stream().limit(300).filter(Score::alarm).count();
    assertThat(falseAlarms.apply("--alarm-rate=0.1")).isBetween(15L, 45L);
    assertThat(falseAlarms.apply("--alarm-after=3")).isZero();
  }

  @Test
  void rowsWithoutAModelAreSetAsideAndKeysAreCountedApart(@TempDir Path out) throws IOException {
    Path models =
        Tables.write(
            out.resolve("models.jsonl"),
            List.of(
                new EstimateRecord("pump-1", 0, 1, model),
                new EstimateRecord("pump-2", 0, 1, model)));
    Path keyed = out.resolve("keyed.csv");
    Invocation.of("generate", "sensors", "--rows=10", "--keys=3", "--output", keyed).output();
    Invocation run =
        Invocation.of(
            "score", "--model", models, "--input", keyed, "--key=unit", "--output", out, "--json");
    assertThat(scores(run)).extracting(Score::row).hasSize(20).endsWith(10L, 10L);
    assertThat(out.resolve("scores.jsonl")).hasContent(run.out());
    assertThat(Files.readAllLines(out.resolve("rejected.jsonl")))
        .hasSize(10)
        .allMatch(line -> line.contains("pump-3"));
    Invocation.of("score", "--model", models, "--input", keyed).assertMistake("--key", "pump-1");
  }

  @Test
  void aMistakeIsNamedAndLeavesEarlierScoresAsTheyWere(@TempDir Path out) throws IOException {
    String earlier = "{\"schema\":\"spca.score/1\"}";
    Path scores = Files.writeString(out.resolve("scores.jsonl"), earlier);
    Path foreign = Files.writeString(folder.resolve("foreign.csv"), "a,b\n1,2\n");
    score(foreign, "--output", out).assertMistake("foreign.csv", "'flow'", "'a'");
    assertThat(out.toFile().list()).containsExactly("scores.jsonl");
    assertThat(scores).hasContent(earlier);
    score(faulty, "--alarm-rate=2").assertMistake("alarm-rate");
    Invocation.of("score", "--model", faulty, "--input", faulty).assertMistake("--model", "line 1");
  }
}
