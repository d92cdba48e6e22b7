package dev.spca.cli.internal.score;

import dev.spca.cli.internal.Replacement;
import dev.spca.cli.internal.export.CsvFile;
import dev.spca.commandline.internal.files.Channel;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.Records;
import dev.spca.formats.ScoreRecord;
import dev.spca.formats.internal.csv.ScoresCsv;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Where scores, incidents and rejections go: a folder, standard output, both or neither. */
final class ScoreOutput implements Closeable {
  private static final int FLUSH_EVERY = 1024;
  private static final List<Channel> CHANNELS =
      List.of(Channel.SCORES, Channel.INCIDENTS, Channel.REJECTED);

  private final Map<Channel, Replacement> files = new EnumMap<>(Channel.class);
  private final boolean live;
  private @Nullable Replacement tableFile;
  private ScoresCsv.@Nullable Writer table;
  private boolean json;
  private boolean abandoned;
  private long printed;

  /** With {@code live} input, each score is printed as soon as it is known. */
  ScoreOutput(@Nullable Path folder, boolean json, boolean live) throws IOException {
    this.json = json;
    this.live = live;
    if (folder != null) {
      for (Channel channel : CHANNELS) {
        channel.requireReplaceable(folder);
      }
      for (Channel channel : CHANNELS) {
        files.put(channel, Replacement.of(channel.file(folder)));
      }
    }
  }

  /** Also writes the scores as CSV, unless a file of the user's is in the way. */
  void addTable(CsvFile file, List<String> labelNames, int components) throws IOException {
    tableFile = file.replace();
    if (tableFile != null) {
      table = new ScoresCsv.Writer(tableFile.out(), labelNames, components);
    }
  }

  void writeToTable(ScoreRecord record, long line, Supplier<List<String>> labels)
      throws IOException {
    if (table != null) {
      double[] scores = record.score().statistics().orElseThrow().scores();
      table.write(new ScoresCsv.Row(record.key(), line, labels.get(), scores));
    }
  }

  /** False once the only reader, such as {@code head}, has gone. */
  boolean isWanted() {
    return !abandoned || !files.isEmpty();
  }

  void write(OutputRecord record) throws IOException {
    boolean score = record instanceof ScoreRecord;
    Replacement file = files.get(Channel.of(record));
    if (file == null && !(score && json)) {
      return;
    }
    byte[] line = Records.toJson(record);
    if (file != null) {
      file.out().write(line);
      file.out().write('\n');
    }
    if (score && json) {
      System.out.writeBytes(line);
      System.out.write('\n');
      // checkError flushes.
      abandoned = (live || ++printed % FLUSH_EVERY == 0) && System.out.checkError();
      json = !abandoned;
    }
  }

  void commit() throws IOException {
    if (table != null && tableFile != null) {
      table.flush();
      tableFile.commit();
    }
    for (Replacement file : files.values()) {
      file.commit();
    }
  }

  @Override
  public void close() throws IOException {
    if (tableFile != null) {
      tableFile.close();
    }
    for (Replacement file : files.values()) {
      file.close();
    }
  }
}
