package dev.spca.cli.internal.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.cli.internal.Replacement;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.formats.internal.csv.LoadingsCsv;
import dev.spca.formats.internal.csv.ScoresCsv;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One of the CSV files that a command writes into its output folder. Users have tables of such
 * names too, so one that is the command's input, or has other columns, is never touched.
 */
public final class CsvFile {
  private static final Logger LOG = LoggerFactory.getLogger(CsvFile.class);
  private static final int HEADER_BYTES = 1 << 16;

  private final Path path;
  private final Pattern header;
  private final List<String> inputs;

  private CsvFile(Path path, Pattern header, List<String> inputs) {
    this.path = path;
    this.header = header;
    this.inputs = inputs;
  }

  static CsvFile loadings(Path folder, List<String> inputs) {
    return new CsvFile(folder.resolve(LoadingsCsv.NAME), LoadingsCsv.HEADER, inputs);
  }

  public static CsvFile scores(Path folder, List<String> inputs) {
    return new CsvFile(folder.resolve(ScoresCsv.NAME), ScoresCsv.HEADER, inputs);
  }

  /** Removes an earlier run's. */
  void clear() throws IOException {
    if (Files.exists(path) && obstacle() == null) {
      Files.delete(path);
    }
  }

  /** Begins the file; or says why it may not, and returns null. */
  public @Nullable Replacement replace() throws IOException {
    String obstacle = Files.exists(path) ? obstacle() : null;
    if (obstacle == null) {
      return Replacement.of(path);
    }
    LOG.warn(
        "{} {}, so it is left as it is; give another --output to get this run's", path, obstacle);
    return null;
  }

  private @Nullable String obstacle() throws IOException {
    for (String input : inputs) {
      boolean local = !Locations.isUrl(input) && Files.exists(Path.of(input));
      if (local && Files.isSameFile(path, Path.of(input))) {
        return "is the input";
      }
    }
    return Files.isRegularFile(path) && hasOurHeader() ? null : "was not written by spca";
  }

  private boolean hasOurHeader() throws IOException {
    try (InputStream in = Files.newInputStream(path)) {
      String start = new String(in.readNBytes(HEADER_BYTES), UTF_8);
      return header.matcher(start.lines().findFirst().orElse("")).find();
    }
  }
}
