package dev.spca.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.commandline.internal.files.Channel;
import dev.spca.core.InvalidInputException;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.Records;
import dev.spca.formats.RejectedRecord;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Reads back what the online job wrote to a folder. */
final class FolderResults {
  private FolderResults() {}

  static List<EstimateRecord> lastEstimates(Path folder) throws IOException {
    return lastByKey(Channel.ESTIMATES.file(folder), "spca.estimate/").stream()
        .map(EstimateRecord.class::cast)
        .toList();
  }

  /** Prints the estimates, and for a key of the folder's without one the reason. */
  static void print(
      Path folder, List<EstimateRecord> estimates, Results results, boolean complete, String input)
      throws IOException {
    Set<String> modelled = new HashSet<>();
    for (EstimateRecord estimate : estimates) {
      modelled.add(estimate.key());
      results.add(estimate);
    }
    List<NoticeRecord> notices =
        lastByKey(Channel.METRICS.file(folder), "spca.notice/").stream()
            .map(NoticeRecord.class::cast)
            .filter(notice -> !modelled.contains(notice.key()))
            .toList();
    if (complete && modelled.isEmpty() && notices.size() <= 1) {
      throw new InvalidInputException(
          input + ": " + (notices.isEmpty() ? "no rows to learn from" : notices.get(0).message()));
    }
    notices.forEach(notice -> results.warn(notice.key(), notice.message()));
    if (results.finish() == 0 && complete) {
      throw new InvalidInputException(
          ModelTable.format(
              "%s: none of its %,d keys has a model; is --key the right column?",
              input, notices.size()));
    }
  }

  static IncidentTable incidents(Path folder) throws IOException {
    IncidentTable table = new IncidentTable();
    forEachLine(
        Channel.INCIDENTS.file(folder),
        "spca.incident/",
        line -> table.add((IncidentRecord) parse(line)));
    return table;
  }

  static String firstRejection(Path folder) throws IOException {
    try (BufferedReader lines = Files.newBufferedReader(Channel.REJECTED.file(folder))) {
      RejectedRecord first = (RejectedRecord) parse(lines.readLine());
      return "line " + first.origin().position() + ", " + first.reason();
    }
  }

  /**
   * Each key's last record of a schema, in the order of the keys. A long run writes many, so only
   * the last are parsed: our own records begin with their schema and their key.
   */
  private static List<OutputRecord> lastByKey(Path file, String schema) throws IOException {
    Map<String, String> last = new HashMap<>();
    forEachLine(
        file, schema, line -> last.put(line.substring(0, line.indexOf(",\"timestamp\":")), line));
    return last.values().stream()
        .map(FolderResults::parse)
        .sorted(Comparator.comparing(OutputRecord::key))
        .toList();
  }

  /** The records whose schema's name begins so. */
  static List<OutputRecord> all(Path file, String schema) throws IOException {
    List<OutputRecord> records = new ArrayList<>();
    forEachLine(file, schema, line -> records.add(parse(line)));
    return records;
  }

  private static void forEachLine(Path file, String schema, Consumer<String> action)
      throws IOException {
    if (!Files.exists(file)) {
      return;
    }
    String start = "{\"schema\":\"" + schema;
    try (BufferedReader lines =
        new BufferedReader(new InputStreamReader(Files.newInputStream(file), UTF_8), 1 << 16)) {
      lines.lines().filter(line -> line.startsWith(start)).forEach(action);
    }
  }

  private static OutputRecord parse(String line) {
    return Records.parse(line.getBytes(UTF_8));
  }
}
