package dev.spca.formats.internal.cells;

import java.io.IOException;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.IntPredicate;

/**
 * The rows of a format that says what each of its columns holds. The cells are the current row's.
 */
public interface TypedRows extends Cells {
  /** What a column holds. */
  enum Kind {
    NUMBER,
    /** A feature only where --columns asks for it. */
    BOOLEAN,
    /** Text, dates or times. */
    TEXT,
    /** What the format keeps beside the values to name or describe a row. */
    ANNOTATION,
    /** Lists, maps and raw bytes, whose cells are never asked for. */
    UNREADABLE
  }

  /** A column. */
  record Field(String name, Kind kind) {}

  List<Field> fields();

  /** Whether the features' names come from the file. */
  default boolean isNamed() {
    return true;
  }

  /** Says, before the first row, that no other columns will be asked for. */
  default void restrictTo(IntPredicate columns) {}

  /** Moves to the next row, and returns whether there is one. */
  boolean advance() throws IOException;

  /** Where the row is in the file, from 1. */
  long position();

  /** The cell as milliseconds since the epoch, if the column's type is that of a time. */
  default OptionalLong time(int index) {
    return OptionalLong.empty();
  }

  @Override
  default int size() {
    return fields().size();
  }
}
