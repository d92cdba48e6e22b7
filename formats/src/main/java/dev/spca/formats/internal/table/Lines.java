package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.DelimitedCells;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A file's lines, with a look ahead. */
final class Lines {
  private static final int MAX_HEAD_BYTES = 4 << 20;
  private static final int MAX_HEAD_CELLS = 800_000;
  private static final int MAX_HEAD_LINES = 100_000;
  private static final int MIN_HEAD_LINES = 12;
  private static final int MAX_LINES_IN_A_CELL = 20;
  private static final String CELL_EDGES = ",;|\t ";

  private final LineSplitter splitter;
  private final List<Line> ahead = new ArrayList<>();
  private int first;
  private boolean joining;

  /**
   * The lines that come next.
   *
   * @param complete whether asking for more would give no more
   */
  record Head(List<Line> lines, boolean complete) {
    /** The lines that are neither blank nor comments. */
    List<Line> content() {
      return lines.stream().filter(Line::isContent).toList();
    }
  }

  Lines(InputStream in, int maxBytes) {
    splitter = new LineSplitter(in, maxBytes);
  }

  /** From now on, a line break inside a quoted cell does not end the line. */
  void joinQuotedLines() {
    joining = true;
  }

  /** Lets the lines that have not been looked at be at least this long. */
  void allow(int bytes) {
    splitter.allow(bytes);
  }

  /** The words for a line that is past the limit. */
  String tooLong() {
    return "too long; no line may have more than " + splitter.maxBytes() + " bytes";
  }

  @Nullable Line next() throws IOException {
    Line line = peek(0);
    if (line != null && 2 * ++first >= ahead.size()) {
      ahead.subList(0, first).clear();
      first = 0;
    }
    return line;
  }

  /** Drops the lines before this number. */
  void skipTo(long number) throws IOException {
    for (Line line = peek(0); line != null && line.number() < number; line = peek(0)) {
      next();
    }
  }

  /** Looks ahead until it has so many lines of content, or a few megabytes. */
  Head head(int count) throws IOException {
    List<Line> head = new ArrayList<>();
    long bytes = 0;
    long cells = 0;
    for (int content = 0; content < count; ) {
      boolean full =
          (bytes > MAX_HEAD_BYTES || cells > MAX_HEAD_CELLS) && content >= MIN_HEAD_LINES;
      Line line = full || head.size() == MAX_HEAD_LINES ? null : peek(head.size());
      if (line == null) {
        return new Head(head, true);
      }
      head.add(line);
      bytes += line.bytes().length;
      cells += Delimiters.mostCells(line);
      content += line.isContent() ? 1 : 0;
    }
    return new Head(head, false);
  }

  private @Nullable Line peek(int index) throws IOException {
    Line line = physical(index);
    return joining && line != null && opensCell(line) ? joined(index, line) : line;
  }

  private @Nullable Line physical(int index) throws IOException {
    while (first + index >= ahead.size()) {
      Line line = splitter.next();
      if (line == null) {
        return null;
      }
      ahead.add(line);
    }
    return ahead.get(first + index);
  }

  /** Joins only what closes as a cell does, so that a stray quote costs one row and no more. */
  private Line joined(int index, Line opening) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.writeBytes(opening.bytes());
    for (int more = 1; more <= MAX_LINES_IN_A_CELL; more++) {
      Line line = physical(index + more);
      if (line == null || line.oversized()) {
        break;
      }
      bytes.write('\n');
      bytes.writeBytes(line.bytes());
      int close = line.quoted() ? DelimitedCells.closingQuote(line.bytes(), 0) : -1;
      if (close >= 0 && !isCellEdge(line.bytes(), close + 1)) {
        break;
      }
      Line whole = new Line(bytes.toByteArray(), opening.number(), true, false);
      if (close >= 0 && !opensCell(whole)) {
        ahead.subList(first + index, first + index + more).clear();
        ahead.set(first + index, whole);
        return whole;
      }
    }
    return opening;
  }

  private static boolean opensCell(Line line) {
    if (!line.quoted() || line.oversized()) {
      return false;
    }
    byte[] bytes = line.bytes();
    for (int at = 0; at < bytes.length; at++) {
      if (bytes[at] == '"' && isCellEdge(bytes, at - 1)) {
        at = DelimitedCells.closingQuote(bytes, at + 1);
        if (at < 0) {
          return !line.isComment();
        }
      }
    }
    return false;
  }

  private static boolean isCellEdge(byte[] bytes, int at) {
    return at < 0 || at == bytes.length || CELL_EDGES.indexOf(bytes[at]) >= 0;
  }
}
