package dev.spca.formats.internal.table;

import dev.spca.core.internal.model.Rows;
import dev.spca.core.internal.wide.Sketch;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.ColumnSlots;
import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.DelimitedCells;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.cells.TypedRows;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.SampleOptions;
import java.io.IOException;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SortedMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The samples of a Matrix Market file: its rows, or its columns where --transpose or a 10x folder
 * says so. Entries may come in any order, so all are read when the first sample is asked for.
 */
final class MatrixMarket implements TypedRows {
  private static final Pattern BANNER = Pattern.compile("(?i)\\s*%+MatrixMarket\\b");

  private final Lines lines;
  private final TableFile input;
  private final MatrixMarketHeader header;
  private final TenXNames names;
  private final boolean byColumns;
  private final int samples;
  private final int firstFeature;
  private final List<Field> fields = new ArrayList<>();
  private final int features;
  private final BitSet leftOut;
  private double[] row = {};
  private @Nullable SparseRows matrix;
  private int sample = -1;

  private MatrixMarket(Lines lines, MatrixMarketHeader header, TableFile input) throws IOException {
    this.lines = lines;
    this.input = input;
    this.header = header;
    names = TenXNames.beside(input, Math.max(header.rows(), header.columns()));
    byColumns = samplesAreColumns();
    samples = byColumns ? header.columns() : header.rows();
    features = byColumns ? header.rows() : header.columns();
    firstFeature = names.barcodes().isEmpty() ? 0 : 1;
    leftOut = input.options().samples().columns().isEmpty() ? names.others() : new BitSet();
    requireRoom();
    if (!leftOut.isEmpty()) {
      input.notice(
          "left out %s, which are no genes but %s"
              .formatted(
                  Texts.list(leftOut.stream().mapToObj(names.features()::get).toList()),
                  Texts.list(leftOut.stream().mapToObj(names.types()::get).distinct().toList())));
    }
    input.notice(
        "its %d %s are the samples, and its %d %s the features%s"
            .formatted(
                samples,
                byColumns ? "columns" : "rows",
                features,
                byColumns ? "rows" : "columns",
                isNamed()
                    ? ", with the names in its side files"
                    : byColumns ? "" : "; if it is the other way round, give --transpose"));
  }

  /** A file without the banner is known by its name. */
  static boolean recognises(Line first, TableFile input) {
    return BANNER.matcher(first.text()).lookingAt()
        || (input.name().matches("(?is).*\\.mtx(\\.gz)?") && MatrixMarketHeader.isSizes(first));
  }

  /** A matrix of few features, or of some that --columns names, gives dense rows. */
  static Table open(Lines lines, TableFile input) throws IOException {
    MatrixMarket matrix = new MatrixMarket(lines, MatrixMarketHeader.read(lines, input), input);
    boolean sparse =
        !matrix.header.dense()
            && matrix.features > Sketch.DEFAULT_TRACKED
            && input.options().samples().columns().isEmpty()
            && input.options().key() == null;
    return sparse ? matrix.sparseRows() : matrix.denseRows();
  }

  private Table denseRows() throws IOException {
    SampleOptions options = input.options().samples();
    if (options.takesAllButNamed()
        && features - options.exclude().size() > options.featureLimit()) {
      throw FeatureLines.tooMany(features - options.exclude().size(), input);
    }
    input.requireRoom(features);
    row = new double[features];
    if (firstFeature > 0) {
      fields.add(new Field("barcode", Kind.ANNOTATION));
    }
    List<String> all = isNamed() ? names.features() : Rows.positionalNames(features);
    IntStream.range(0, features)
        .forEach(
            j -> fields.add(new Field(all.get(j), leftOut.get(j) ? Kind.ANNOTATION : Kind.NUMBER)));
    return TypedTable.open(this, input);
  }

  private Table sparseRows() {
    List<String> all =
        isNamed() ? UniqueNames.of(names.features(), input) : Rows.positionalNames(features);
    return new SparseTable(
        this::nextEntries,
        all::get,
        isNamed(),
        firstFeature > 0 ? List.of("barcode") : List.of(),
        input);
  }

  private SparseTable.@Nullable Entries nextEntries() throws IOException {
    if (sample + 1 == samples) {
      return null;
    }
    SortedMap<Integer, Double> entries = matrix().row(++sample);
    entries.keySet().removeIf(leftOut::get);
    return new SparseTable.Entries(
        new Envelope(Parsed.DEFAULT_KEY, input.origin(position()), new byte[0]),
        entries.keySet().stream().mapToInt(j -> j).toArray(),
        entries.values().stream().mapToDouble(x -> x).toArray(),
        firstFeature > 0 ? text(0) : "",
        null);
  }

  private SparseRows matrix() throws IOException {
    if (matrix == null) {
      matrix = readEntries();
    }
    return matrix;
  }

  private boolean samplesAreColumns() {
    if (names.features().isEmpty() && names.barcodes().isEmpty()) {
      return input.options().transpose() || header.fromCellRanger();
    }
    if (namesFit(header.rows(), header.columns())) {
      return true;
    }
    if (namesFit(header.columns(), header.rows())) {
      return false;
    }
    throw input.invalid(
        "the matrix is %d by %d, but its side files have %s features and %s barcodes"
            .formatted(
                header.rows(), header.columns(), count(names.features()), count(names.barcodes())));
  }

  private String count(List<String> read) {
    int side = Math.max(header.rows(), header.columns());
    return read.size() > side ? "more than " + side : String.valueOf(read.size());
  }

  private boolean namesFit(int features, int barcodes) {
    return (names.features().isEmpty() || names.features().size() == features)
        && (names.barcodes().isEmpty() || names.barcodes().size() == barcodes);
  }

  private void requireRoom() {
    double held = (header.mirror() == 0 ? 1.0 : 2.0) * header.entries();
    if (held >= Integer.MAX_VALUE) {
      throw input.invalid(header.entries() + " entries, more than the limit of 2 billion");
    }
    double needed = 2 * held * SparseRows.BYTES_PER_ENTRY;
    if (needed > Runtime.getRuntime().maxMemory()) {
      throw input.invalid(
          "its %d entries need %.1f GB of memory; give Java more, as in SPCA_JAVA_OPTS=-Xmx%dg"
              .formatted(header.entries(), needed / 1e9, (long) Math.ceil(1.2 * needed / 1e9)));
    }
  }

  private SparseRows readEntries() throws IOException {
    SparseRows entries = new SparseRows(samples);
    DelimitedCells cells = new DelimitedCells(DelimitedCells.WHITESPACE, DecimalMark.POINT);
    double[] numbers = new double[header.dense() ? 1 : header.pattern() ? 2 : 3];
    ColumnSlots places =
        new ColumnSlots(numbers.length, IntStream.range(0, numbers.length).toArray());
    long count = 0;
    int column = 0;
    int line = header.firstRowOf(0);
    for (Line text = lines.next(); text != null; text = lines.next()) {
      if (text.isBlank() || text.firstMark() == '%') {
        continue;
      }
      if (++count > header.entries()) {
        throw input.invalid(
            "line %d is past the %d entries that the file declares"
                .formatted(text.number(), header.entries()));
      }
      if (text.oversized() || !cells.readPlain(text.bytes(), places, numbers)) {
        readEachCell(text, cells, numbers);
      }
      if (header.dense()) {
        add(entries, line, column, numbers[0]);
        line = line + 1 < header.rows() ? line + 1 : header.firstRowOf(++column);
      } else {
        add(
            entries,
            index(numbers[0], header.rows(), text),
            index(numbers[1], header.columns(), text),
            header.pattern() ? 1 : numbers[2]);
      }
    }
    if (count < header.entries()) {
      throw input.invalid(
          "the file is cut short: it declares %d entries, but has %d"
              .formatted(header.entries(), count));
    }
    return entries;
  }

  private void readEachCell(Line line, DelimitedCells cells, double[] numbers) {
    boolean fits = !line.oversized() && cells.split(line.bytes()) && cells.size() == numbers.length;
    for (int i = 0; fits && i < numbers.length; i++) {
      numbers[i] = cells.number(i);
      fits = numbers[i] != Cells.TEXT && cells.text(i).indexOf(',') < 0;
    }
    if (!fits) {
      throw input.invalid(
          "line %d is %s, not an entry of %d numbers"
              .formatted(line.number(), Texts.quote(line.text()), numbers.length));
    }
  }

  private int index(double number, int size, Line line) {
    if (!(number >= 1 && number <= size && number == Math.rint(number))) {
      throw input.invalid(
          "line %d is %s, which is outside a matrix of %d by %d; places count from 1"
              .formatted(line.number(), Texts.quote(line.text()), header.rows(), header.columns()));
    }
    return (int) number - 1;
  }

  private void add(SparseRows entries, int i, int j, double value) {
    int at = byColumns ? j : i;
    int feature = byColumns ? i : j;
    entries.add(at, feature, value);
    if (header.mirror() != 0 && i != j) {
      entries.add(feature, at, Double.isInfinite(value) ? value : header.mirror() * value);
    }
  }

  @Override
  public List<Field> fields() {
    return fields;
  }

  @Override
  public boolean isNamed() {
    return !names.features().isEmpty();
  }

  @Override
  public boolean advance() throws IOException {
    if (sample + 1 == samples) {
      return false;
    }
    Arrays.fill(row, 0);
    matrix().row(++sample).forEach((feature, value) -> row[feature] = value);
    return true;
  }

  @Override
  public long position() {
    return sample + 1L;
  }

  @Override
  public double number(int index) {
    return index < firstFeature ? Cells.TEXT : row[index - firstFeature];
  }

  @Override
  public String text(int index) {
    return index < firstFeature ? names.barcodes().get(sample) : Texts.ofNumber(number(index));
  }
}
