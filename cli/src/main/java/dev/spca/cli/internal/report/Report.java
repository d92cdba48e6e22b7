package dev.spca.cli.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.cli.internal.IncidentTopic;
import dev.spca.cli.internal.Replacement;
import dev.spca.cli.internal.summary.ModelTable;
import dev.spca.commandline.internal.files.Channel;
import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.peers.Peers;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.csv.ScoresCsv;
import dev.spca.formats.internal.json.RecordFiles;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.RecordConsumer;
import dev.spca.kafka.Topics;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gathers records of any number, in bounded memory, and writes them as one HTML page. */
public final class Report {
  static final int MAX_KEYS = 5_000;

  /** So many keys have pages of their own, so that the report stays small enough to mail. */
  static final int MAX_DETAILED = 1_200;

  private static final Logger LOG = LoggerFactory.getLogger(Report.class);

  private final String source;
  private final Set<String> wanted;
  private final Consumer<OutputRecord> observer;
  private final Map<String, KeyHistory> keys = new TreeMap<>();
  private final Overview overview = new Overview();
  private boolean anyRecord;
  private boolean incomplete;
  private long latest;

  /**
   * A report on the {@code wanted} keys, or on all if there are none, of a named source.
   *
   * @param observer is shown each record of those keys, also past the most that a page holds
   */
  Report(String source, Set<String> wanted, Consumer<OutputRecord> observer) {
    this.observer = observer;
    this.source = source;
    this.wanted = wanted;
  }

  /** Writes a page of all that has been committed to the topics. */
  public static void writeFromTopics(KafkaSettings kafka, Path page) throws IOException {
    ofTopics(kafka, Set.of(), record -> {}).write(page);
  }

  static Report ofTopics(KafkaSettings kafka, Set<String> wanted, Consumer<OutputRecord> observer) {
    Topics topics = kafka.topics();
    Report report =
        new Report(topics.prefix() + ".* at " + kafka.bootstrapServers(), wanted, observer);
    try (RecordConsumer consumer =
        RecordConsumer.open(
            kafka, topics.estimates(), topics.metrics(), topics.scores(), topics.rejected())) {
      IncidentTopic.read(kafka, report::add);
      consumer.readToEnd(report::add);
    }
    return report;
  }

  static Report ofFolders(List<Path> folders, Set<String> wanted, Consumer<OutputRecord> observer)
      throws IOException {
    String names = folders.stream().map(Path::toString).collect(Collectors.joining(", "));
    Report report = new Report(names, wanted, observer);
    for (Path folder : folders) {
      // The incidents come first, so that each score can be given to its own.
      List<Path> files =
          Stream.of(Channel.values())
              .sorted(Comparator.comparing(channel -> channel != Channel.INCIDENTS))
              .map(c -> c.file(folder))
              .filter(Files::exists)
              .toList();
      if (files.isEmpty()) {
        throw new InvalidInputException(
            "--input %s is not a folder that --output has written records to".formatted(folder));
      }
      report.keys.values().forEach(KeyHistory::nextSource);
      for (Path file : files) {
        report.read(file);
      }
      report.readRows(folder.resolve(ScoresCsv.NAME));
    }
    return report;
  }

  /** A running job may be halfway through a line, so what came before a bad line is kept. */
  private void read(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      RecordFiles.forEach(in, file.toString(), this::add);
    } catch (InvalidInputException e) {
      if (!anyRecord) {
        throw e;
      }
      LOG.warn("{}; the report leaves out the rest of that file", e.getMessage());
    }
  }

  /** The file is only an addition to the records, so a fault in it costs no more than the plot. */
  private void readRows(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      return;
    }
    Budget budget = Budget.shared(Math.max(1, keys.size()));
    Map<KeyHistory, RowSample> samples = new HashMap<>();
    try (ScoresCsv.Reader rows = new ScoresCsv.Reader(file)) {
      long unplotted = 0;
      for (ScoresCsv.Row row = rows.next(); row != null; row = rows.next()) {
        KeyHistory key = keys.get(row.key());
        if (key != null && row.scores().length > 0) {
          samples.computeIfAbsent(key, unused -> new RowSample(rows.labelNames())).add(row, budget);
        } else if (key != null || (wanted.isEmpty() && !incomplete)) {
          unplotted++;
        }
      }
      samples.forEach(KeyHistory::plot);
      unplotted += rows.unreadable();
      if (unplotted > 0) {
        LOG.warn(
            "{}: the plot leaves out {} without scores or a known key",
            file,
            ModelTable.counted(unplotted, "line"));
      }
      if (rows.guessedEncoding()) {
        LOG.warn("{} is not UTF-8; if its labels look wrong, save it as that", file);
      }
    } catch (InvalidInputException e) {
      LOG.warn("{}; the report does not plot its rows", e.getMessage());
    }
  }

  void add(OutputRecord record) {
    anyRecord = true;
    if (!wanted.isEmpty() && !wanted.contains(record.key())) {
      return;
    }
    observer.accept(record);
    overview.add(record);
    if (record instanceof NoticeRecord notice && notice.kind().equals(NoticeRecord.COMMAND_DONE)) {
      return;
    }
    if (keys.size() == MAX_KEYS && !keys.containsKey(record.key())) {
      incomplete = true;
      return;
    }
    latest = Math.max(latest, record.timestamp());
    keys.computeIfAbsent(record.key(), KeyHistory::new).add(record, Budget.shared(keys.size()));
  }

  int keyCount() {
    return keys.size();
  }

  void write(Path page) throws IOException {
    for (String key : wanted) {
      if (!keys.containsKey(key)) {
        throw new InvalidInputException(
            "--key %s is not in %s".formatted(Texts.quote(key), source));
      }
    }
    if (keys.isEmpty()) {
      throw new InvalidInputException("there are no records in " + source + " yet");
    }
    Budget budget = Budget.shared(keys.size());
    String time =
        DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm 'UTC'", Locale.ROOT)
            .format(Instant.ofEpochMilli(latest).atOffset(ZoneOffset.UTC));
    Overview.View all = overview.view();
    List<KeyHistory.View> views =
        Stream.of(
                all.odd().stream().map(Peers.Standing::key),
                all.keys().stream().map(Overview.Line::key),
                keys.keySet().stream())
            .flatMap(names -> names)
            .distinct()
            .flatMap(name -> Stream.ofNullable(keys.get(name)))
            .limit(MAX_DETAILED)
            .map(key -> key.view(budget))
            .toList();
    String html =
        Page.render(
            new Page.Data(source, time, incomplete || views.size() < keys.size(), all, views));
    try (Replacement file = Replacement.of(page)) {
      file.out().write(html.getBytes(UTF_8));
      file.commit();
    }
  }
}
