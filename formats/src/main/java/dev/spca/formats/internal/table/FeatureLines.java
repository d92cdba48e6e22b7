package dev.spca.formats.internal.table;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.DelimitedCells;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.cells.TypedRows;
import dev.spca.formats.internal.sample.SampleOptions;
import java.io.IOException;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The samples of a file with a line for each feature and a column for each sample. It is held in
 * memory, at eight bytes for a value.
 */
final class FeatureLines implements TypedRows {
  private static final int LOOK = 32;

  /** Not "sum" or in capitals, which a gene may be called. */
  private static final Pattern TOTAL = Pattern.compile("(Grand )?Totals?:?");

  private final TableFile input;
  private final char delimiter;
  private final int width;
  private final int firstSample;
  private final List<Field> fields = new ArrayList<>();
  private final List<List<String>> annotations = new ArrayList<>();
  private final List<double[]> values = new ArrayList<>();
  private final Map<Place, String> texts = new HashMap<>();
  private int sample = -1;

  private record Place(int field, int sample) {}

  /** For the lines below a header, whose cells from {@code firstSample} on name the samples. */
  FeatureLines(SplitLine header, char delimiter, int firstSample, TableFile input) {
    this.input = input;
    this.delimiter = delimiter;
    this.firstSample = firstSample;
    width = header.filledSize();
    if (width <= firstSample) {
      throw input.invalid("line " + header.line().number() + " names no samples");
    }
    annotate("sample", header);
  }

  /** A tab, as these formats prescribe, unless a spreadsheet has saved the file with another. */
  static char delimiterOf(Line header, TableFile input) {
    Character given = input.options().overrides().delimiter();
    if (given != null) {
      return given;
    }
    String text = header.text();
    return Stream.of('\t', ';', ',', '|')
        .filter(mark -> text.indexOf(mark) >= 0)
        .findFirst()
        .orElse(' ');
  }

  /** The next line that has anything in its cells, or null. */
  static @Nullable Line nextFilled(Lines lines, TableFile input) throws IOException {
    for (Line line = lines.next(); line != null; line = lines.next()) {
      if (line.oversized()) {
        throw input.invalid("line " + line.number() + " is " + lines.tooLong());
      }
      for (byte b : line.bytes()) {
        if ((b < 0 || b > ' ') && b != ',' && b != ';' && b != '"') {
          return line;
        }
      }
    }
    return null;
  }

  /** As {@link #nextFilled}, for a line that the format requires. */
  static Line require(Lines lines, String what, TableFile input) throws IOException {
    Line line = nextFilled(lines, input);
    if (line == null) {
      throw input.invalid("the file ends before " + what);
    }
    return line;
  }

  int samples() {
    return width - firstSample;
  }

  int features() {
    return values.size();
  }

  /** Adds a line that describes the samples. All of these come before the features. */
  void annotate(String name, SplitLine row) {
    if (!row.line().isUtf8()) {
      input.noticeEncoding(row.line());
    }
    annotate(name, IntStream.range(firstSample, width).mapToObj(row::cell).toList());
  }

  void annotate(String name, List<String> ofEachSample) {
    fields.add(new Field(name, Kind.ANNOTATION));
    annotations.add(ofEachSample);
  }

  /** Reads the features, and returns whether a line that {@code ends} them came before the end. */
  boolean read(Lines lines, Predicate<Line> ends) throws IOException {
    SampleOptions options = input.options().samples();
    DelimitedCells cells = new DelimitedCells(delimiter, decimalMark(lines));
    Line line;
    while ((line = nextFilled(lines, input)) != null && !ends.test(line)) {
      if (!cells.split(line.bytes()) || cells.size() < width || !cells.isEmptyFrom(width)) {
        if (line.isComment()) {
          input.notice("comments", "skipped comments among the rows, from line " + line.number());
          continue;
        }
        throw input.invalid(
            "line %d has %d cells, but the header has %d"
                .formatted(line.number(), cells.size(), width));
      }
      if (TOTAL.matcher(cells.text(0)).matches()
          || (cells.text(0).isEmpty() && !hasNumber(cells))) {
        input.notice(
            "skipped line %d (%s), which is no feature"
                .formatted(line.number(), Texts.quote(line.text())));
        continue;
      }
      if (!cells.isUtf8(0)) {
        input.noticeEncoding(line);
      }
      add(cells);
      if (options.takesAllButNamed()
          && features() - options.exclude().size() > options.featureLimit()) {
        throw tooMany(features() + countRest(lines, ends) - options.exclude().size(), input);
      }
    }
    return line != null;
  }

  static InvalidInputException tooMany(int features, TableFile input) {
    return input.invalid(
        input.options().samples().tooManyFeatures(features) + ", or choose some with --columns");
  }

  private int countRest(Lines lines, Predicate<Line> ends) throws IOException {
    int count = 0;
    Line line;
    while ((line = nextFilled(lines, input)) != null && !ends.test(line)) {
      count++;
    }
    return count;
  }

  private boolean hasNumber(Cells cells) {
    return IntStream.range(firstSample, width).anyMatch(j -> Cells.numeric(cells.number(j)));
  }

  private void add(DelimitedCells cells) {
    double[] line = new double[samples()];
    for (int i = 0; i < line.length; i++) {
      line[i] = cells.number(firstSample + i);
      if (!Cells.usable(line[i])) {
        texts.put(new Place(fields.size(), i), cells.text(firstSample + i));
      }
    }
    fields.add(new Field(cells.text(0), Kind.NUMBER));
    values.add(line);
  }

  /** A point, as these formats prescribe, unless a spreadsheet may have changed it. */
  private DecimalMark decimalMark(Lines lines) throws IOException {
    DecimalMark given = input.options().overrides().decimal();
    if (given != null) {
      return given;
    }
    List<SplitLine> rows = SplitLine.all(lines.head(LOOK).content(), delimiter);
    List<Column> columns =
        IntStream.range(firstSample, width).mapToObj(j -> Column.of(rows, j)).toList();
    boolean commas =
        columns.stream()
            .anyMatch(c -> c.count(Spelling.COMMA) + c.count(Spelling.COMMA_OR_THOUSANDS) > 0);
    return commas || delimiter != '\t'
        ? DecimalEvidence.decide(columns, delimiter, input).orElse(DecimalMark.POINT)
        : DecimalMark.POINT;
  }

  @Override
  public List<Field> fields() {
    return fields;
  }

  @Override
  public boolean advance() {
    sample = Math.min(sample + 1, samples());
    return sample < samples();
  }

  /** The sample's column. */
  @Override
  public long position() {
    return firstSample + sample + 1L;
  }

  @Override
  public double number(int index) {
    return index < annotations.size()
        ? DecimalMark.POINT.read(text(index))
        : values.get(index - annotations.size())[sample];
  }

  @Override
  public String text(int index) {
    if (index < annotations.size()) {
      return annotations.get(index).get(sample);
    }
    double value = number(index);
    return Double.isNaN(value)
        ? ""
        : texts.getOrDefault(new Place(index, sample), Texts.ofNumber(value));
  }
}
