package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.DelimitedCells;
import dev.spca.formats.internal.cells.Quantity;
import dev.spca.formats.internal.cells.TypedRows;
import java.io.IOException;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a dashboard's export, which has a column of times and then values with their units.
 */
final class UnitRows implements TypedRows {
  private static final int LOOK = 12;

  private final Lines lines;
  private final DelimitedCells cells;
  private final DecimalMark mark;
  private final List<Field> fields = new ArrayList<>();

  /** Each column's unit without its prefix, once it has had one. */
  private final @Nullable String[] units;

  private long position;
  private boolean fits;

  UnitRows(Lines lines, TableFile input) throws IOException {
    List<SplitLine> head = head(lines, input);
    this.lines = lines;
    mark = markOf(input);
    cells = new DelimitedCells(FeatureLines.delimiterOf(head.get(0).line(), input), mark);
    for (int j = 0; j < head.get(0).size(); j++) {
      fields.add(
          new Field(head.get(0).cell(j), j > 0 && holds(head, j, mark) ? Kind.NUMBER : Kind.TEXT));
    }
    units = new String[fields.size()];
    lines.skipTo(head.get(0).line().number() + 1);
    input.notice("its values are read without their units, and in the unit that has no prefix");
  }

  /**
   * Most columns must have units, so that a label such as "5 mg" among plain numbers stays a label.
   */
  static boolean recognises(Lines lines, TableFile input) throws IOException {
    List<Line> top = lines.head(1).content();
    if (top.isEmpty()
        || !top.get(top.size() - 1).text().matches("(?is)\"?(time|sep=).*")
        || input.options().transpose()) {
      return false;
    }
    List<SplitLine> head = head(lines, input);
    int width = head.size() < 2 ? 0 : head.get(0).size();
    return width > 1
        && 2
                * IntStream.range(1, width)
                    .filter(j -> holds(head, j, markOf(input)) && hasText(head, j))
                    .count()
            >= width - 1;
  }

  private static boolean hasText(List<SplitLine> head, int column) {
    return head.stream().skip(1).anyMatch(row -> row.spelling(column) == Spelling.TEXT);
  }

  private static DecimalMark markOf(TableFile input) {
    return Objects.requireNonNullElse(input.options().overrides().decimal(), DecimalMark.POINT);
  }

  private static List<SplitLine> head(Lines lines, TableFile input) throws IOException {
    List<Line> top =
        lines.head(LOOK).content().stream()
            .filter(line -> !line.text().startsWith("sep="))
            .toList();
    return top.isEmpty()
        ? List.of()
        : SplitLine.all(top, FeatureLines.delimiterOf(top.get(0), input));
  }

  /** Whether all that a column's first rows hold are numbers, with or without a unit. */
  private static boolean holds(List<SplitLine> head, int column, DecimalMark mark) {
    return head.stream()
        .skip(1)
        .map(row -> row.cell(column))
        .allMatch(cell -> mark.read(cell) != Cells.TEXT || Quantity.read(cell, mark).isPresent());
  }

  @Override
  public List<Field> fields() {
    return fields;
  }

  @Override
  public boolean advance() throws IOException {
    Line line = lines.next();
    while (line != null && line.isBlank()) {
      line = lines.next();
    }
    if (line != null) {
      position = line.number();
      fits = !line.oversized() && cells.split(line.bytes()) && cells.size() == fields.size();
    }
    return line != null;
  }

  @Override
  public long position() {
    return position;
  }

  /** A value in another unit than its column's is text. */
  @Override
  public double number(int index) {
    Quantity quantity = Quantity.read(text(index), mark).orElse(null);
    if (quantity == null) {
      return mark.read(text(index));
    }
    units[index] = units[index] == null && quantity.value() != 0 ? quantity.unit() : units[index];
    return quantity.value() == 0 || quantity.unit().equals(units[index])
        ? quantity.value()
        : Cells.TEXT;
  }

  @Override
  public String text(int index) {
    return fits ? cells.text(index) : "a line with too many cells or too few";
  }
}
