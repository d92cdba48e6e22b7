package dev.spca.cli.internal.report;

import dev.spca.cli.internal.Replacement;
import dev.spca.cli.internal.summary.ModelTable;
import dev.spca.commandline.internal.flags.KafkaFlags;
import dev.spca.core.InvalidInputException;
import dev.spca.formats.CcaRecord;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.internal.csv.LoadingsCsv;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Writes the report. */
@Command(
    name = "report",
    modelTransformer = KafkaFlags.CreatesNoTopics.class,
    header = "Write one HTML page of the models, their history, incidents and alarms.",
    description = "%nIt reads an output folder or the topics. The page works offline.")
public final class ReportCommand implements Callable<Integer> {
  private static final String DEFAULT_NAME = "report.html";

  @Option(
      names = "--input",
      paramLabel = "DIR",
      description = "A folder that --output has written. Repeat it to join a model and its scores.")
  private List<Path> folders = new ArrayList<>();

  @Option(
      names = "--output",
      paramLabel = "FILE",
      description = "The page, or a folder for it. Default: ${DEFAULT-VALUE}.")
  private Path output = Path.of(DEFAULT_NAME);

  @Option(
      names = "--key",
      paramLabel = "KEY",
      description = "Show only this key, in more detail. May be repeated.")
  private List<String> keys = new ArrayList<>();

  @Option(
      names = "--loadings",
      paramLabel = "FILE",
      description = "Also write the loadings of each key's last estimate to this CSV file.")
  private @Nullable Path loadings;

  @Mixin private KafkaFlags kafka = new KafkaFlags();

  @Override
  public Integer call() throws IOException {
    if (folders.isEmpty() != kafka.given()) {
      throw new InvalidInputException("give either --input DIR or --bootstrap-servers HOST:PORT");
    }
    Path page = Files.isDirectory(output) ? output.resolve(DEFAULT_NAME) : output;
    if (page.toString().endsWith(".jsonl")) {
      throw new InvalidInputException("--output is the page to write, such as " + DEFAULT_NAME);
    }
    if (loadings != null && loadings.toString().endsWith(".jsonl")) {
      throw new InvalidInputException(
          "--loadings is the table to write, such as " + LoadingsCsv.NAME);
    }
    Set<String> wanted = Set.copyOf(keys);
    Map<String, OutputRecord> models = new TreeMap<>();
    Consumer<OutputRecord> keepModel =
        record -> {
          if (loadings != null
              && (record instanceof EstimateRecord || record instanceof CcaRecord)) {
            models.put(record.key(), record);
          }
        };
    Report report =
        kafka.given()
            ? Report.ofTopics(kafka.settings(), wanted, keepModel)
            : Report.ofFolders(folders, wanted, keepModel);
    report.write(page);
    System.err.println(
        "Wrote " + page + ", with " + ModelTable.counted(report.keyCount(), "key") + ".");
    if (loadings != null) {
      writeLoadings(models.values(), loadings);
    }
    return 0;
  }

  private static void writeLoadings(Collection<OutputRecord> models, Path path) throws IOException {
    if (models.isEmpty()) {
      throw new InvalidInputException("--loadings: there is no estimate among the records");
    }
    try (Replacement file = Replacement.of(path)) {
      LoadingsCsv.write(models, file.out());
      file.commit();
    }
    System.err.println(
        "Wrote " + path + ", with " + ModelTable.counted(models.size(), "key") + ".");
  }
}
