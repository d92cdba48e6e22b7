package dev.spca.formats.internal.cells;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The cells of a delimited line, with quotes as in RFC 4180 and any padding around them. */
public final class DelimitedCells implements Cells {
  /** As a delimiter, stands for any run of spaces and tabs. */
  public static final char WHITESPACE = ' ';

  private final char delimiter;
  private DecimalMark mark;
  private NumberScanner scanner;
  private byte[] bytes = new byte[0];
  private int[] starts = new int[16];
  private int[] ends = new int[16];
  private boolean[] quoted = new boolean[16];
  private int size;

  public DelimitedCells(char delimiter, DecimalMark mark) {
    this.delimiter = delimiter;
    this.mark = mark;
    scanner = new NumberScanner(mark);
  }

  /** Reads numbers with another decimal mark from now on. */
  public void use(DecimalMark newMark) {
    mark = newMark;
    scanner = new NumberScanner(newMark);
  }

  /** Splits a line. Returns false if a quote is left open; the rest is then the last cell. */
  public boolean split(byte[] line) {
    bytes = line;
    size = 0;
    int at = skipPadding(0);
    while (true) {
      int start = at;
      int close = -1;
      if (at < line.length && line[at] == '"') {
        close = closingQuote(line, at + 1);
        if (close < 0) {
          add(start, line.length, false);
          return false;
        }
        at = close + 1;
      }
      at = cellEnd(at);
      int end = at;
      while (end > start && isPadding(line[end - 1])) {
        end--;
      }
      if (close >= 0 && end == close + 1) {
        add(start + 1, close, true);
      } else {
        add(start, end, false);
      }
      if (at == line.length) {
        return true;
      }
      at = skipPadding(at + 1);
      if (delimiter == WHITESPACE && at == line.length) {
        return true;
      }
    }
  }

  /**
   * The fast path: reads a line without quotes in one pass, into {@code values}.
   *
   * @return false unless the width is right and the wanted cells are plain numbers in range, or
   *     some of them are and the rest are empty; if true, the other cells can be read as after
   *     {@link #split}
   */
  public boolean readPlain(byte[] line, ColumnSlots places, double[] values) {
    bytes = line;
    size = places.columns();
    reserve(size);
    int last = size - 1;
    int at = 0;
    int empty = 0;
    for (int column = 0; ; column++) {
      int first = places.of(column);
      if (first >= 0) {
        column +=
            scanner.scanRun(line, at, delimiter, values, first, first + places.run(column)) - first;
        at = scanner.runEnd();
      }
      at = skipPadding(at);
      int place = places.of(column);
      if (place >= 0 && delimiter != WHITESPACE && (at == line.length || isDelimiter(line[at]))) {
        values[place] = Double.NaN;
        empty++;
      } else if (place >= 0) {
        at = scanner.scan(line, at, line.length);
        if (at == NumberScanner.NONE || !Cells.usable(scanner.value())) {
          return false;
        }
        values[place] = scanner.value();
      } else {
        starts[column] = at;
        at = cellEnd(at);
        ends[column] = at;
        quoted[column] = false;
        if (delimiter == WHITESPACE && at == starts[column]) {
          return false;
        }
      }
      if (column == last) {
        return skipPadding(at) == line.length && (empty == 0 || empty < values.length);
      }
      if (at == line.length || !isDelimiter(line[at])) {
        return false;
      }
      at++;
    }
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public double number(int index) {
    if (starts[index] == ends[index]) {
      return Double.NaN;
    }
    return isPlainNumber(index) ? scanner.value() : mark.read(text(index));
  }

  /** Whether the cell is a number in its ordinary spelling; cheap also where it is not. */
  public boolean isPlainNumber(int index) {
    return scanner.scan(bytes, starts[index], ends[index]) == ends[index];
  }

  public boolean isQuoted(int index) {
    return quoted[index];
  }

  /** Whether the cell has a point or a comma. */
  public boolean hasMark(int index) {
    for (int at = starts[index]; at < ends[index]; at++) {
      if (bytes[at] == '.' || bytes[at] == ',') {
        return true;
      }
    }
    return false;
  }

  @Override
  public String text(int index) {
    String text = Texts.trim(Texts.decode(bytes, starts[index], ends[index]));
    return quoted[index] ? text.replace("\"\"", "\"") : text;
  }

  /** Whether the cell's bytes are UTF-8, so that {@link #text} did not have to guess. */
  public boolean isUtf8(int index) {
    return Texts.isUtf8(bytes, starts[index], ends[index]);
  }

  /** All the cells' texts. */
  public List<String> texts() {
    return IntStream.range(0, size).mapToObj(this::text).toList();
  }

  /** Whether every cell from this one on is empty. */
  public boolean isEmptyFrom(int index) {
    for (int i = index; i < size; i++) {
      if (!text(i).isEmpty()) {
        return false;
      }
    }
    return true;
  }

  /** The first quote that is not doubled, or −1. */
  public static int closingQuote(byte[] bytes, int from) {
    for (int at = from; at < bytes.length; at++) {
      if (bytes[at] == '"') {
        if (at + 1 == bytes.length || bytes[at + 1] != '"') {
          return at;
        }
        at++;
      }
    }
    return -1;
  }

  private int cellEnd(int from) {
    int at = from;
    while (at < bytes.length && !isDelimiter(bytes[at])) {
      at++;
    }
    return at;
  }

  private int skipPadding(int from) {
    int at = from;
    while (at < bytes.length && isPadding(bytes[at])) {
      at++;
    }
    return at;
  }

  private boolean isDelimiter(byte b) {
    return separates(b, delimiter);
  }

  /** Whether the byte ends a cell, where cells are split at this delimiter. */
  public static boolean separates(byte b, char delimiter) {
    return b == delimiter || (b == '\t' && delimiter == WHITESPACE);
  }

  private boolean isPadding(byte b) {
    return b <= ' ' && (b == ' ' || (b == '\t' && delimiter != '\t'));
  }

  private void add(int start, int end, boolean inQuotes) {
    reserve(size + 1);
    starts[size] = start;
    ends[size] = end;
    quoted[size++] = inQuotes;
  }

  private void reserve(int count) {
    if (count > starts.length) {
      starts = Arrays.copyOf(starts, 2 * count);
      ends = Arrays.copyOf(ends, 2 * count);
      quoted = Arrays.copyOf(quoted, 2 * count);
    }
  }
}
