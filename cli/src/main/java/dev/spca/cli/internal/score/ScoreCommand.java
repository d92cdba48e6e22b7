package dev.spca.cli.internal.score;

import dev.spca.cli.internal.FileProgress;
import dev.spca.cli.internal.OutputFolder;
import dev.spca.cli.internal.export.CsvFile;
import dev.spca.commandline.internal.files.EstimateFiles;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.commandline.internal.flags.InputFlags;
import dev.spca.core.InvalidInputException;
import dev.spca.engine.internal.EngineSettings;
import dev.spca.engine.internal.ModelsByKey;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.ScoreRecord;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.table.TableOptions;
import dev.spca.formats.internal.table.TableReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Scores a file's rows with fixed models. */
@Command(
    name = "score",
    header = "Score a file's rows with a saved model, and name the culprits of its alarms.",
    description =
        "%nEach key's last estimate is used, and nothing is learned. Columns are matched by name,"
            + " or by position if the file has no header.")
public final class ScoreCommand implements Callable<Integer> {
  @Option(
      names = "--model",
      paramLabel = "FILE",
      required = true,
      description = "An estimates.jsonl, or the folder that holds it.")
  private String model = "";

  @Option(
      names = "--input",
      paramLabel = "FILE",
      description = "The rows to score; - is standard input.")
  private @Nullable String file;

  @Option(
      names = "--alarm-rate",
      paramLabel = "P",
      description = "The share of normal rows that may be flagged. Default: the model's own.")
  private @Nullable Double alarmRate;

  @Option(
      names = "--alarm-after",
      paramLabel = "N",
      description = "Flagged rows in a row that make an alarm. Default: ${DEFAULT-VALUE}.")
  private int alarmAfter = 1;

  @Option(
      names = "--sensitivity",
      paramLabel = "S",
      description = "How readily an incident opens, from 0.01 to 10. Default: 1.")
  private double sensitivity = 1;

  @Option(
      names = "--output",
      paramLabel = "DIR",
      description = "Write scores.jsonl, scores.csv, incidents.jsonl and rejected.jsonl here.")
  private @Nullable Path output;

  @Option(names = "--json", description = "Print one score for each row, as JSON Lines.")
  private boolean json;

  @Mixin private InputFlags table = new InputFlags();

  @Override
  public Integer call() throws IOException {
    String input = table.requireLocation(file);
    if (model.equals(Locations.STANDARD_INPUT) && input.equals(Locations.STANDARD_INPUT)) {
      throw new InvalidInputException("--model and --input cannot both be standard input");
    }
    TableOptions options = table.tableOptions(SampleOptions.BATCH_FEATURE_LIMIT);
    ModelsByKey models = readModels(options.key() != null);
    Scoring scoring =
        new Scoring(
            models,
            options.key() != null,
            alarmRate,
            EngineSettings.scoring(alarmAfter, sensitivity, options.samples()),
            Locations.name(input));
    try (OutputFolder unused = OutputFolder.claim(output, List.of(input));
        ScoreOutput out = new ScoreOutput(output, json, Locations.isPipe(input))) {
      try (TableReader reader = FileProgress.openTable(input, options, true)) {
        if (output != null) {
          out.addTable(
              CsvFile.scores(output, List.of(input)), reader.labelNames(), models.mostComponents());
        }
        for (Parsed row = reader.next(); row != null && out.isWanted(); row = reader.next()) {
          for (OutputRecord record : scoring.score(row, reader.isNamed())) {
            out.write(record);
            if (record instanceof ScoreRecord score && row instanceof Sample sample) {
              out.writeToTable(score, sample.origin().position(), reader::labels);
            }
          }
        }
      }
      scoring.finish();
      out.commit();
    }
    if (!json) {
      scoring.print(System.out);
    }
    System.out.flush();
    return 0;
  }

  /** Reads the models for rows that have keys of their own, or do not. */
  private ModelsByKey readModels(boolean keyed) throws IOException {
    ModelsByKey models = new ModelsByKey(EstimateFiles.lastEstimates("--model", model), !keyed);
    if (!keyed && models.find(Parsed.DEFAULT_KEY).isEmpty()) {
      throw new InvalidInputException(
          "--model %s has models for the keys %s; name the column of keys with --key"
              .formatted(model, Texts.list(models.keys())));
    }
    return models;
  }
}
