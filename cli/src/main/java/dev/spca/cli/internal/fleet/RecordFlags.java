package dev.spca.cli.internal.fleet;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectWriter;
import dev.spca.cli.internal.summary.RunSummary;
import dev.spca.commandline.internal.files.Channel;
import dev.spca.commandline.internal.flags.KafkaFlags;
import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.cells.NamePatterns;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Where a job's records are: in an output folder, or on the brokers. */
final class RecordFlags {
  @Option(
      names = {"--model", "--input"},
      paramLabel = "DIR",
      description = "A folder that --output has written. Without it, the topics are read.")
  private @Nullable Path folder;

  @Option(
      names = "--key",
      paramLabel = "PATTERN",
      description = "Only the keys that match; * is any text.")
  private String pattern = "*";

  @Option(names = "--json", description = "Print a line of JSON for each key.")
  private boolean json;

  @Mixin private KafkaFlags kafka = new KafkaFlags();

  RunSummary summary() throws IOException {
    if (folder == null && !kafka.given()) {
      throw new InvalidInputException(
          "nothing to read: give --model DIR or --bootstrap-servers HOST:PORT");
    }
    if (folder != null && !Files.exists(Channel.ESTIMATES.file(folder))) {
      throw new InvalidInputException(
          folder + " is not a folder that --output has written records to");
    }
    return folder == null ? RunSummary.of(kafka.settings()) : RunSummary.of(folder);
  }

  /** Whether the records are those of a job that may be running now. */
  boolean areLive() {
    return folder == null;
  }

  boolean includes(String key) {
    return NamePatterns.matchesKey(pattern, key);
  }

  /** Prints some lines as JSON if that was asked for, and else has {@code table} print them. */
  <R extends Record> void print(List<R> lines, Consumer<List<R>> table) throws IOException {
    if (!json) {
      table.accept(lines);
      return;
    }
    ObjectWriter writer =
        new ObjectMapper()
            .setDefaultPropertyInclusion(JsonInclude.Include.NON_NULL)
            .writer()
            .with(JsonWriteFeature.ESCAPE_NON_ASCII);
    for (R line : lines) {
      System.out.println(writer.writeValueAsString(line));
    }
  }
}
