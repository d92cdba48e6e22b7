package dev.spca.formats.internal.csv;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.table.TableOptions;
import dev.spca.formats.internal.table.TableReader;
import java.io.Closeable;
import java.io.Flushable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The layout of scores.csv: a line for each row, with the columns key, line, its labels, and PC1,
 * PC2 and so on. A key with fewer components than another has empty cells for the rest.
 */
public final class ScoresCsv {
  public static final String NAME = "scores.csv";

  /** Finds its header, also once a spreadsheet has saved it with other marks. */
  public static final Pattern HEADER = Pattern.compile("^\\W*key\\W+line\\W(.*\\W)?PC1\\b");

  private static final String KEY = "key";
  private static final String LINE = "line";
  private static final Pattern COMPONENT = Pattern.compile("(?i)PC\\d+");

  /**
   * One row on its key's components.
   *
   * @param line where it stands in its file
   * @param scores none if its key has no model
   */
  public record Row(String key, long line, List<String> labels, double[] scores) {}

  /** Writes the file row by row. */
  public static final class Writer implements Flushable {
    private final CsvWriter out;
    private final int components;

    /** The stream stays its owner's to close, after a {@link #flush}. */
    public Writer(OutputStream stream, List<String> labelNames, int components) throws IOException {
      List<String> header = new ArrayList<>(List.of(KEY, LINE));
      labelNames.forEach(name -> header.add(unlike(header, name)));
      IntStream.rangeClosed(1, components).forEach(k -> header.add("PC" + k));
      out = new CsvWriter(stream, header);
      this.components = components;
    }

    public void write(Row row) throws IOException {
      out.startRow();
      out.text(row.key());
      out.count(row.line());
      for (String label : row.labels()) {
        out.textOrNumber(label);
      }
      for (double score : row.scores()) {
        out.number(score);
      }
      for (int k = row.scores().length; k < components; k++) {
        out.text("");
      }
      out.endRow();
    }

    @Override
    public void flush() throws IOException {
      out.flush();
    }

    private static String unlike(List<String> taken, String wanted) {
      String name = wanted;
      for (int copy = 2;
          COMPONENT.matcher(name).matches() || taken.stream().anyMatch(name::equalsIgnoreCase);
          copy++) {
        name = wanted + "_" + copy;
      }
      return name;
    }
  }

  /** Reads the file back, as any table is read, since a spreadsheet may have saved it again. */
  public static final class Reader implements Closeable {
    private final TableReader table;
    private final List<String> labelNames;
    private long unreadable;

    /** Throws {@link InvalidInputException} if the file is no table of scores. */
    public Reader(Path file) throws IOException {
      TableOptions options =
          TableOptions.defaults()
              .withKey(KEY)
              .withOverrides(new TableOptions.Overrides(null, null, null, true, 0));
      List<String> numbers;
      try (TableReader first = open(file, options)) {
        numbers = first.features();
      }
      List<String> components = numbers.stream().filter(COMPONENT.asMatchPredicate()).toList();
      if (components.isEmpty()) {
        throw new InvalidInputException(file + ": there is no column of numbers named PC1");
      }
      List<String> columns = Stream.concat(Stream.of(LINE), components.stream()).toList();
      List<String> labels =
          numbers.stream()
              .filter(name -> columns.stream().noneMatch(name::equalsIgnoreCase))
              .toList();
      table =
          open(
              file,
              options.withSamples(options.samples().withColumns(columns).withExclude(labels)));
      labelNames = unescaped(table.labelNames());
    }

    public List<String> labelNames() {
      return labelNames;
    }

    /** The next row, or null at the end. */
    public @Nullable Row next() throws IOException {
      for (Parsed row = table.next(); row != null; row = table.next()) {
        if (row instanceof Sample sample) {
          double[] values = sample.values();
          int end = 1;
          while (end < values.length && !Double.isNaN(values[end])) {
            end++;
          }
          return new Row(
              Formulas.unescape(sample.key()),
              (long) values[0],
              unescaped(table.labels()),
              Arrays.copyOfRange(values, 1, end));
        }
        unreadable++;
      }
      return null;
    }

    /** Whether it has been saved again in a code page, so that labels may be misread. */
    public boolean guessedEncoding() {
      return table.guessedEncoding();
    }

    /** How many lines have been passed over as damaged. */
    public long unreadable() {
      return unreadable;
    }

    @Override
    public void close() throws IOException {
      table.close();
    }

    private static TableReader open(Path file, TableOptions options) throws IOException {
      return TableReader.open(Files.newInputStream(file), file.toString(), options, notice -> {});
    }

    private static List<String> unescaped(List<String> cells) {
      return cells.stream().map(Formulas::unescape).toList();
    }
  }

  private ScoresCsv() {}
}
