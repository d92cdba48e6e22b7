package dev.spca.formats.internal.table;

import dev.spca.formats.internal.sample.Parsed;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of a file in one format. */
interface Table {
  /** A table may have any number of columns that are no features, but few of them name a row. */
  int MAX_LABELS = 8;

  List<String> features();

  boolean isNamed();

  /** Whether the format says that a name which a row lacks is 0. */
  default boolean isSparse() {
    return false;
  }

  List<String> labelNames();

  @Nullable Parsed next() throws IOException;

  /** The labels of the sample that {@link #next} has just returned. */
  List<String> labels();

  /**
   * Has the rows of a pipe come as they arrive, where a file's might be sorted. To be called before
   * anything is read.
   */
  default void keepArrivalOrder() {}

  /** Frees what it holds beside the file's own stream. */
  default void close() throws IOException {}

  /** Whether its rows are in order, each of an interval, with their counters as increases. */
  default boolean hasWholeRows() {
    return false;
  }
}
