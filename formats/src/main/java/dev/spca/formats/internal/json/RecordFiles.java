package dev.spca.formats.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.Records;
import dev.spca.formats.RoundRecord;
import dev.spca.formats.internal.cells.Texts;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Reads the JSON Lines files of an output folder. */
public final class RecordFiles {
  /** Far more than one round's record, and the estimate's metrics after it. */
  private static final int TAIL_BYTES = 1 << 14;

  private RecordFiles() {}

  /** Passes on each record. A damaged line is an {@link InvalidInputException} that names it. */
  public static void forEach(InputStream in, String name, Consumer<? super OutputRecord> action)
      throws IOException {
    BufferedReader lines = new BufferedReader(decoded(new BufferedInputStream(in)), 1 << 16);
    long number = 0;
    for (String line = lines.readLine(); line != null; line = lines.readLine()) {
      number++;
      String json = Texts.trim(line);
      if (!json.isEmpty()) {
        action.accept(parse(json, name + " line " + number));
      }
    }
  }

  /** Each key's last estimate, in the order of the keys. */
  public static List<EstimateRecord> lastEstimates(InputStream in, String name) throws IOException {
    Map<String, EstimateRecord> last = new TreeMap<>();
    forEach(
        in,
        name,
        record -> {
          if (record instanceof EstimateRecord estimate) {
            last.put(estimate.key(), estimate);
          }
        });
    return List.copyOf(last.values());
  }

  /** Passes on the first records of one of our own files whose schema's name begins so. */
  public static void forFirst(Path file, String schema, long count, Consumer<OutputRecord> action)
      throws IOException {
    try (Stream<String> lines = linesOf(file, schema)) {
      lines.limit(count).forEach(line -> action.accept(parse(line, file.toString())));
    }
  }

  /**
   * The same for each key's last record. Only those are parsed: a record begins with its schema and
   * its key.
   */
  public static void forEachLast(Path file, String schema, Consumer<OutputRecord> action)
      throws IOException {
    Map<String, String> last = new HashMap<>();
    try (Stream<String> lines = linesOf(file, schema)) {
      lines.forEach(line -> last.put(line.substring(0, line.indexOf(",\"timestamp\":")), line));
    }
    last.values().forEach(line -> action.accept(parse(line, file.toString())));
  }

  /** The last whole round in a file that a fit is still writing. */
  public static Optional<RoundRecord> newestRound(Path file) throws IOException {
    if (!Files.exists(file)) {
      return Optional.empty();
    }
    ByteBuffer tail = ByteBuffer.allocate(TAIL_BYTES);
    try (FileChannel channel = FileChannel.open(file)) {
      channel.read(tail, Math.max(0, channel.size() - TAIL_BYTES));
    }
    String text = new String(tail.array(), 0, tail.position(), UTF_8);
    return text.substring(0, text.lastIndexOf('\n') + 1)
        .lines()
        .filter(line -> line.startsWith("{\"schema\":\"spca.round/"))
        .reduce((earlier, later) -> later)
        .map(line -> (RoundRecord) parse(line, file.toString()));
  }

  @SuppressWarnings("StreamResourceLeak") // the callers close it
  private static Stream<String> linesOf(Path file, String schema) throws IOException {
    String start = "{\"schema\":\"" + schema;
    return Files.exists(file)
        ? Files.lines(file).filter(line -> line.startsWith(start))
        : Stream.empty();
  }

  private static OutputRecord parse(String json, String where) {
    try {
      return Records.parse(json.getBytes(UTF_8));
    } catch (InvalidInputException e) {
      throw new InvalidInputException(where + ": " + e.getMessage(), e);
    }
  }

  /** UTF-8, or the UTF-16 with a byte-order mark that PowerShell's redirection writes. */
  private static Reader decoded(BufferedInputStream in) throws IOException {
    in.mark(1);
    boolean wide = in.read() >= 0xfe;
    in.reset();
    return new InputStreamReader(in, wide ? StandardCharsets.UTF_16 : UTF_8);
  }
}
