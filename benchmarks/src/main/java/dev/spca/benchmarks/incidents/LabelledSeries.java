package dev.spca.benchmarks.incidents;

import dev.spca.core.InvalidInputException;
import dev.spca.core.OnlineSparsePca;
import dev.spca.core.Score;
import dev.spca.core.internal.model.Rows;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The library's alarms and incidents beside other detectors, on the series of a folder. */
public final class LabelledSeries {
  public static final String ARGUMENTS = "FOLDER";

  private static final int LONG_HISTORY = 4000;
  private static final int SHORT_HISTORY = 400;

  private LabelledSeries() {}

  public static void run(List<String> arguments, PrintStream out) throws IOException {
    if (arguments.size() != 1 || !Files.isDirectory(Path.of(arguments.get(0)))) {
      throw new InvalidInputException("give one folder, which holds labelled series as CSV files");
    }
    List<Path> files;
    try (Stream<Path> all = Files.list(Path.of(arguments.get(0)))) {
      files = all.filter(file -> file.toString().matches(".*\\.csv(\\.gz)?")).sorted().toList();
    }
    if (files.isEmpty()) {
      throw new InvalidInputException(
          arguments.get(0) + " has no file that ends in .csv or .csv.gz");
    }
    out.println("| Series | Detector | " + Figures.COLUMNS + " |\n" + "|---".repeat(8) + "|");
    for (Path file : files) {
      String name = file.getFileName().toString().replaceFirst("\\.csv(\\.gz)?$", "");
      compare(file)
          .forEach(
              (detector, figures) ->
                  out.printf("| %s | %s | %s |%n", name, detector, figures.cells()));
    }
  }

  private static Map<String, Figures> compare(Path file) throws IOException {
    List<Unit> units = Unit.read(file);
    int shortest = units.stream().mapToInt(unit -> unit.rows().size()).min().orElse(0);
    if (shortest <= SHORT_HISTORY) {
      throw new InvalidInputException(
          file + " needs more than " + SHORT_HISTORY + " rows of each unit");
    }
    int history = shortest > LONG_HISTORY ? LONG_HISTORY : SHORT_HISTORY;
    Map<String, Figures> figures = new LinkedHashMap<>();
    for (Unit unit : units) {
      OnlineSparsePca learner =
          OnlineSparsePca.builder()
              .components(Math.min(3, unit.features()))
              .standardize(true)
              .build();
      List<Score> scores =
          unit.rows().stream().map(row -> learner.scoreAndUpdate(row.values())).toList();
      List<String> names = Rows.positionalNames(unit.features());
      Map<String, List<Verdict>> verdicts = new LinkedHashMap<>();
      verdicts.put(
          "spca, incidents",
          scores.stream().map(score -> incident(score, score.incident(), names)).toList());
      verdicts.put(
          "spca, critical",
          scores.stream().map(score -> incident(score, score.critical(), names)).toList());
      verdicts.put("spca, row alarms", scores.stream().map(score -> alarm(score, names)).toList());
      verdicts.put("Random Cut Forest", Rivals.incidents(Rivals.forest(unit, history)));
      verdicts.put("Dense PCA", Rivals.incidents(Rivals.densePca(unit)));
      verdicts.forEach(
          (name, each) ->
              figures.computeIfAbsent(name, first -> new Figures()).add(unit, each, history));
    }
    return figures;
  }

  private static Verdict incident(Score score, boolean flagged, List<String> names) {
    int culprit =
        score.culprits().isEmpty() ? -1 : names.indexOf(score.culprits().get(0).feature());
    return new Verdict(flagged, score.severity().orElse(0), culprit);
  }

  private static Verdict alarm(Score score, List<String> names) {
    return new Verdict(
        score.alarm(),
        score.statistics().map(Score.Statistics::anomaly).orElse(0.0),
        score
            .statistics()
            .flatMap(each -> each.contributions().keySet().stream().findFirst())
            .map(names::indexOf)
            .orElse(-1));
  }
}
