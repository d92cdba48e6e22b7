package dev.spca.formats.internal.table;

import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.cells.Times;
import dev.spca.formats.internal.cells.TypedRows;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.Selection;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Makes a sample of a row's values, with its time and names from the columns that flags name. */
final class SampleMaker {
  private static final int MAX_NAME_LENGTH = 256;

  private final List<String> columns;
  private final int timeColumn;
  private final int[] nameColumns;
  private final List<String> sampleNames;
  private final @Nullable ReadingNames readings;
  private final TimeSpelling spelling;
  private String lastTimeText = "";
  private OptionalLong lastTime = OptionalLong.empty();

  /**
   * @param sampleNames the names of the values' columns, or none if they go by position
   */
  SampleMaker(
      List<String> columns,
      Selection features,
      List<String> sampleNames,
      TimeSpelling spelling,
      Input input) {
    ColumnChoice choice = new ColumnChoice(columns, input);
    this.columns = columns;
    this.sampleNames = sampleNames;
    this.spelling = spelling;
    timeColumn = choice.time();
    nameColumns = choice.nameColumns();
    readings = nameColumns.length == 0 ? null : new ReadingNames(features.names(), input);
  }

  /** The sample, or its rejection; null for readings that the flags leave out. */
  @Nullable Parsed make(Envelope envelope, Cells cells, double[] values) {
    double[] kept = values;
    List<String> names = sampleNames;
    if (readings != null) {
      String name = name(cells);
      if (name.isEmpty()) {
        return envelope.reject(
            RejectionCause.MALFORMED, Texts.shorten(columns.get(nameColumns[0])) + " is empty");
      }
      if (name.length() > MAX_NAME_LENGTH) {
        return envelope.reject(
            RejectionCause.TOO_LARGE,
            "the reading's name is longer than the limit of " + MAX_NAME_LENGTH + " characters");
      }
      Selection selection = readings.of(name);
      names = selection.names();
      if (names.isEmpty()) {
        return null;
      }
      kept = new double[names.size()];
      Arrays.setAll(kept, j -> values[selection.sources()[j]]);
    }
    if (timeColumn < 0) {
      return envelope.accept(kept, names);
    }
    OptionalLong time = time(cells);
    if (time.isEmpty()) {
      return envelope.reject(
          RejectionCause.MALFORMED,
          Texts.shorten(columns.get(timeColumn)) + " " + Times.fault(cells.text(timeColumn)));
    }
    return new Sample(
        envelope.key(), kept, names, envelope.origin(), envelope.excerpt(), time.getAsLong());
  }

  boolean namesReadings() {
    return readings != null;
  }

  boolean namesFrom(int column) {
    return Arrays.stream(nameColumns).anyMatch(j -> j == column);
  }

  /** Whether the flags leave out all the readings of this row, so that it need not be read. */
  boolean leavesOut(Cells cells) {
    if (readings == null) {
      return false;
    }
    String name = name(cells);
    return !name.isEmpty()
        && name.length() <= MAX_NAME_LENGTH
        && readings.of(name).names().isEmpty();
  }

  /** To be called at the end of the file. */
  void finish() {
    if (readings != null) {
      readings.noticeAbsent();
    }
  }

  private String name(Cells cells) {
    StringJoiner name = new StringJoiner(".");
    for (int column : nameColumns) {
      String part = cells.text(column);
      if (!part.isEmpty()) {
        name.add(part);
      }
    }
    return Texts.composed(name.toString());
  }

  private OptionalLong time(Cells cells) {
    OptionalLong typed =
        cells instanceof TypedRows rows ? rows.time(timeColumn) : OptionalLong.empty();
    if (typed.isPresent()) {
      return typed;
    }
    String text = cells.text(timeColumn);
    if (!text.equals(lastTimeText)) {
      lastTimeText = text;
      lastTime = spelling.parse(text);
    }
    return lastTime;
  }
}
