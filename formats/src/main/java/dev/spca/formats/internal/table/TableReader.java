package dev.spca.formats.internal.table;

import dev.spca.core.internal.model.Directions;
import dev.spca.formats.internal.cells.NamePatterns;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.input.Angles;
import dev.spca.formats.internal.input.Counters;
import dev.spca.formats.internal.input.PauseField;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads a table in any of the known formats, one row at a time.
 *
 * <p>The layout is found from the first lines: a dozen if they leave no doubt, and more only while
 * they do. How many depends on the bytes alone, never on timing, so a second reading of the same
 * bytes gives the same rows.
 */
public final class TableReader implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(TableReader.class);

  private final InputStream in;
  private final TableFile input;
  private final Table source;
  private final Table table;
  private final Map<String, Counters> countersByKey = new HashMap<>();
  private final PauseField pause;
  private long rows;
  private long paused;
  private long rejected;
  private @Nullable Rejection firstRejection;
  private boolean ended;

  private TableReader(InputStream in, TableFile input, Table table) {
    this.in = in;
    this.input = input;
    source = table;
    SampleOptions options = input.options().samples();
    pause = new PauseField(options.fields());
    Table readings =
        options.fields().angles().isEmpty()
            ? table
            : new AngleTable(table, new Angles(options.fields()));
    this.table =
        table.hasWholeRows()
            ? readings
            : options.assemblesRows()
                ? new AssembledTable(readings, input)
                : options.hasOwnTimes() ? new ForwardTable(readings, input) : readings;
  }

  /** Opens a table, with its notices logged as warnings. */
  public static TableReader open(InputStream in, String name, TableOptions options)
      throws IOException {
    return open(in, name, options, LOG::warn);
  }

  /** Opens a table of which nothing but this stream can be read. */
  public static TableReader open(
      InputStream in, String name, TableOptions options, Consumer<String> notices)
      throws IOException {
    return open(in, name, Storage.NONE, options, notices);
  }

  /**
   * Opens a table, and takes over the stream.
   *
   * @param name what messages and origins call the file
   * @param notices told whatever the reader leaves out or assumes
   * @throws InvalidInputException if the file is empty or ambiguous, or does not fit the options
   */
  public static TableReader open(
      InputStream in, String name, Storage storage, TableOptions options, Consumer<String> notices)
      throws IOException {
    TableFile input = new TableFile(name, storage, options, notices);
    if (options.prometheus() != null) {
      return new TableReader(in, input, PrometheusTable.of(options.prometheus(), input));
    }
    try {
      PushbackInputStream raw = new PushbackInputStream(in, OtlpFile.SIGNATURE_BYTES);
      if (OtlpFile.recognises(raw)) {
        return new TableReader(raw, input, OtlpFile.open(raw, input));
      }
      boolean parquet = ParquetTable.recognises(raw);
      InputStream text = parquet ? raw : Decoding.toUtf8(raw, input);
      return new TableReader(
          text, input, parquet ? ParquetTable.open(raw, input) : table(text, input));
    } catch (IOException | RuntimeException e) {
      in.close();
      throw e;
    }
  }

  private static Table table(InputStream text, TableFile input) throws IOException {
    TableOptions options = input.options();
    Lines lines =
        new Lines(text, options.transpose() ? 1 << 30 : options.samples().maxSampleBytes());
    for (int i = 0; i < options.overrides().skipLines(); i++) {
      if (lines.next() == null) {
        throw input.invalid("--skip-lines leaves no lines; the file has " + i);
      }
    }
    Table announced = TextFormat.open(lines, input);
    if (announced != null) {
      return announced;
    }
    List<Line> first = lines.head(3).content();
    if (first.isEmpty()) {
      throw input.invalid("the file is empty");
    }
    if (first.stream().allMatch(Line::oversized)) {
      throw input.invalid("line " + first.get(0).number() + " is " + options.samples().tooLarge());
    }
    if (MessageTable.recognises(lines, input)) {
      return MessageTable.open(lines, input);
    }
    lines.joinQuotedLines();
    int widest = first.stream().mapToInt(Delimiters::mostCells).max().orElse(0);
    if (options.transpose()) {
      input.requireRoom(widest);
    } else {
      input.requireColumns(widest);
    }
    return options.transpose()
        ? Transposition.open(lines, input)
        : DelimitedTable.open(lines, input);
  }

  /** Whether the format itself says which values are features, so that no column needs a flag. */
  public boolean hasFixedLayout() {
    return input.hasFixedLayout();
  }

  /**
   * The next row or reading as the file has it, or null at the end. It is for a look at a file's
   * start in place of {@link #next}, which sorts all of a long table first.
   */
  public @Nullable Parsed nextUnassembled() throws IOException {
    return source.next();
  }

  /** The file's format, in words. */
  public String format() {
    return input.format();
  }

  /**
   * Makes rows of readings as they arrive, where a file's are first sorted by time. For a pipe, and
   * before anything is read.
   */
  public void keepArrivalOrder() {
    table.keepArrivalOrder();
  }

  /** The table's features; for JSON Lines, those of the first valid row. */
  public List<String> features() {
    return pause.features(table.features());
  }

  /**
   * Whether a name that a row lacks is 0. Any row may then have names beyond the {@link #features}.
   */
  public boolean isSparse() {
    return source.isSparse() || input.options().samples().fields().absentIsZero();
  }

  /** Whether the features have names of their own, from the file or from --columns. */
  public boolean isNamed() {
    return table.isNamed();
  }

  /**
   * The first few columns that tell rows apart and are neither features nor the key: those of text,
   * dates or times, an index without a name, and those in --exclude.
   */
  public List<String> labelNames() {
    return table.labelNames();
  }

  /** The text in each of those columns, for the sample that {@link #next} has just returned. */
  public List<String> labels() {
    return table.labels();
  }

  /** Whether a key or label so far was not UTF-8, and has been read as windows-1252. */
  public boolean guessedEncoding() {
    return input.guessedEncoding();
  }

  /**
   * The next row, or null at the end.
   *
   * @throws InvalidInputException at the end, if most rows were bad
   */
  public @Nullable Parsed next() throws IOException {
    Parsed read = ended ? null : table.next();
    if (read == null) {
      end();
      return null;
    }
    if (rows++ == 0 && !source.hasWholeRows()) {
      noticeAbsent();
    }
    Parsed row = pause.apply(read);
    paused += row instanceof Sample sample && sample.paused() ? 1 : 0;
    if (row instanceof Rejection rejection && rejected++ == 0) {
      firstRejection = rejection;
    }
    return row instanceof Sample sample
        ? withIncreases(isSparse() ? sample.asSparse() : sample)
        : row;
  }

  private Sample withIncreases(Sample row) {
    SampleOptions options = input.options().samples();
    if (!options.fields().hasCounters() || source.hasWholeRows()) {
      return row;
    }

    return countersByKey
        .computeIfAbsent(row.key(), key -> new Counters())
        .increases(row, row.names(), options);
  }

  private void noticeAbsent() {
    FieldOptions flags = input.options().samples().fields();
    if (flags.counters().isEmpty() && flags.angles().isEmpty() && flags.pauseWhen() == null) {
      return;
    }
    List<String> features = table.features();
    noticeAbsent("--counters", flags.counters(), features);
    noticeAbsent("--pause-when", Stream.ofNullable(flags.pauseWhen()).toList(), features);
    if (!flags.angles().isEmpty()) {
      noticeAbsent(
          "--angles",
          flags.angles(),
          features.stream().map(name -> Directions.whole(name, features)).toList());
    }
  }

  private void noticeAbsent(String flag, List<String> patterns, List<String> features) {
    List<String> absent =
        patterns.stream()
            .filter(
                pattern -> features.stream().noneMatch(name -> NamePatterns.matches(pattern, name)))
            .toList();
    if (!absent.isEmpty()) {
      input.notice(
          "%s names %s, which is not among the features %s"
              .formatted(flag, Texts.list(absent), Texts.list(features)));
    }
  }

  private void end() {
    boolean again = ended;
    ended = true;
    if (!again && paused > 0) {
      input.conclude("--pause-when passed over %d of %d rows".formatted(paused, rows));
    }
    if (again || firstRejection == null) {
      return;
    }
    String first =
        "the first is line %d: %s"
            .formatted(firstRejection.origin().position(), firstRejection.reason());
    long read = table instanceof AssembledTable assembled ? assembled.readings() : rows;
    String noun = table instanceof AssembledTable ? "readings" : "rows";
    if (2 * rejected > read) {
      throw input.invalid("%d of %d %s are bad; %s".formatted(rejected, read, noun, first));
    }
    input.conclude("set aside %d of %d %s; %s".formatted(rejected, read, noun, first));
  }

  @Override
  public void close() throws IOException {
    in.close();
    table.close();
  }
}
