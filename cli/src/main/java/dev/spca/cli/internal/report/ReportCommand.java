package dev.spca.cli.internal.report;

import dev.spca.cli.internal.ModelTable;
import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.options.KafkaFlags;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Writes the report. */
@Command(
    name = "report",
    modelTransformer = KafkaFlags.CreatesNoTopics.class,
    header = "Write one HTML page of the models, their history and their alarms.",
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
    Set<String> wanted = Set.copyOf(keys);
    Report report =
        kafka.given()
            ? Report.ofTopics(kafka.settings(), wanted)
            : Report.ofFolders(folders, wanted);
    report.write(page);
    System.err.println(
        "Wrote " + page + ", with " + ModelTable.counted(report.keyCount(), "key") + ".");
    return 0;
  }
}
