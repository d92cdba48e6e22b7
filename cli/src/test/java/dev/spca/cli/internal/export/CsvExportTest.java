package dev.spca.cli.internal.export;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.core.Component;
import dev.spca.core.Detector;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.internal.sample.NewFeatures;
import dev.spca.formats.internal.table.TableOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CsvExportTest {
  private static final TableOptions KEYED = TableOptions.defaults().withKey("unit");
  private static final Future<?> NEVER = new CompletableFuture<>();

  @TempDir Path folder;

  /** A model whose one component is 0.6 a − 0.8 b, about this centre. */
  private static EstimateRecord estimate(String key, double center) {
    Map<String, Double> loadings = new TreeMap<>(Map.of("=a", 0.6, "b", -0.8));
    Detector detector =
        new Detector(
            Detector.Kind.RESIDUALS,
            new double[][] {{1}},
            new double[] {1, 1},
            new int[0][],
            new double[0][],
            0.01,
            List.of());
    SolverReport solved =
        new SolverReport(SolverReport.Status.CONVERGED, 1, OptionalDouble.empty(), 1, 0);
    return new EstimateRecord(
        key,
        0,
        1,
        new SparseModel(
            "online-p",
            9,
            0,
            List.of("=a", "b"),
            new double[] {center, center},
            new double[] {1, 1},
            List.of(new Component(loadings, 1, 0.5)),
            solved,
            detector,
            List.of()));
  }

  private String file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text).toString();
  }

  /** With the scores rounded to whole numbers. */
  private List<String> scores() throws IOException {
    Pattern decimal = Pattern.compile("-?\\d+\\.\\d+$");
    return Files.readAllLines(folder.resolve("scores.csv")).stream()
        .map(
            line ->
                decimal
                    .matcher(line)
                    .replaceAll(n -> "" + Math.round(Double.parseDouble(n.group()))))
        .toList();
  }

  @Test
  void loadingsHaveALineForEachNonZero() throws IOException {
    begin(folder, List.of()).writeLoadings(List.of(estimate("-1", 0)));
    assertThat(Files.readAllLines(folder.resolve("loadings.csv")))
        .containsExactly(
            "key,component,feature,loading", "\"'-1\",1,\"'=a\",0.6", "\"'-1\",1,b,-0.8");
  }

  @Test
  void eachRowIsScoredByItsKeysModelAndKeepsItsLineAndLabel() throws IOException {
    String input =
        file("in.csv", "unit,name,=a,b\nu,ann,10,0\nv,bob,10,0\nu,bad,1\nw,new,1,1\nu,cy,0,10\n");
    begin(folder, List.of(input))
        .writeScores(
            List.of(estimate("u", 0), estimate("v", 10)), KEYED, NewFeatures.REJECT, NEVER);
    assertThat(scores())
        .containsExactly("key,line,name,PC1", "u,2,ann,6", "v,3,bob,8", "w,5,new,", "u,6,cy,-8");
  }

  @Test
  void aRowWithANameThatTheModelLacksIsScoredUnlessTheJobRejectedIt() throws IOException {
    String input = file("in.jsonl", "{\"=a\":10,\"b\":0}\n{\"=a\":0,\"b\":10,\"c\":5}\n");
    List<EstimateRecord> models = List.of(estimate("default", 0));
    CsvExport export = begin(folder, List.of(input));
    export.writeScores(models, TableOptions.defaults(), NewFeatures.IGNORE, NEVER);
    assertThat(scores()).containsExactly("key,line,PC1", "default,1,6", "default,2,-8");
    export.writeScores(models, TableOptions.defaults(), NewFeatures.REJECT, NEVER);
    assertThat(scores()).containsExactly("key,line,PC1", "default,1,6");
  }

  @Test
  void severalFilesAreMatchedByNameAndNamedInEachLine() throws IOException {
    String north = file("north.csv", "=a,b,name\n10,0,ann\n");
    String south = file("south.csv", "b,town,=a\n10,ely,0\n");
    begin(folder, List.of(north, south))
        .writeScores(
            List.of(estimate("study", 0)), TableOptions.defaults(), NewFeatures.REJECT, NEVER);
    assertThat(scores().stream().map(line -> line.replace(folder + "/", "").replace("\"", "")))
        .containsExactly(
            "key,line,file,name,town,PC1", "study,2,north.csv,ann,,6", "study,2,south.csv,,ely,-8");
  }

  @Test
  void aRunThatCannotScoreItsRowsLeavesNoEarlierFile() throws IOException {
    String input = file("in.csv", "unit,=a,b\nu,1,2\n");
    List<EstimateRecord> models = List.of(estimate("u", 0));
    CsvExport export = begin(folder, List.of(input));
    export.writeLoadings(models);
    export.writeScores(models, KEYED, NewFeatures.REJECT, NEVER);
    assertThat(folder.toFile().list()).hasSize(3);

    assertThat(begin(folder, List.of("-")).writeScores(models, KEYED, NewFeatures.REJECT, NEVER))
        .isTrue();
    assertThat(
            export.writeScores(
                models, KEYED, NewFeatures.REJECT, CompletableFuture.completedFuture(true)))
        .isFalse();
    assertThat(folder.toFile().list()).containsExactly("in.csv");
  }

  @Test
  void theInputAndTheUsersOwnTablesAreLeftAsTheyAre() throws IOException {
    String earlier = "key,line,PC1,PC2\nk,2,1.5,2.5\n";
    String input = file("scores.csv", earlier);
    file("loadings.csv", "truck,tons\n");
    CsvExport export = begin(folder, List.of(input));
    export.writeLoadings(List.of(estimate("u", 0)));
    export.writeScores(
        List.of(estimate("u", 0)), TableOptions.defaults(), NewFeatures.REJECT, NEVER);
    assertThat(folder.resolve("scores.csv")).hasContent(earlier);
    assertThat(folder.resolve("loadings.csv")).hasContent("truck,tons");
  }

  private static CsvExport begin(Path folder, List<String> inputs) throws IOException {
    CsvExport export = new CsvExport(folder, inputs);
    export.clear();
    return export;
  }
}
