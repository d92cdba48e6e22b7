package dev.spca.formats.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.Records;
import dev.spca.formats.internal.cells.Texts;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Reads the JSON Lines files of an output folder. */
public final class RecordFiles {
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
