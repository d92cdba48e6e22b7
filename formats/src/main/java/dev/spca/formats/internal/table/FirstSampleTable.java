package dev.spca.formats.internal.table;

import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A table whose lines name their own values. Its features are those of its first sample. */
final class FirstSampleTable implements Table {
  private static final int MAX_BAD_ROWS_FIRST = 4096;

  private final Table table;
  private final Deque<Parsed> ahead = new ArrayDeque<>();
  private final List<String> features;

  private FirstSampleTable(Table table, TableFile input) throws IOException {
    this.table = table;
    for (Parsed row = table.next(); row != null; row = table.next()) {
      ahead.add(row);
      if (row instanceof Sample || ahead.size() == MAX_BAD_ROWS_FIRST) {
        break;
      }
    }
    if (!(ahead.peekLast() instanceof Sample first)) {
      throw input.invalid(
          ahead.peekFirst() instanceof Rejection bad
              ? "none of the first rows is valid; line %d: %s"
                  .formatted(bad.origin().position(), bad.reason())
              : "--columns and --exclude leave no reading; they take the names that --names-from gives");
    }
    features = first.names();
  }

  /** The table itself, unless --names-from is given. */
  static Table around(Table table, TableFile input) throws IOException {
    return input.options().samples().fields().namesFrom().isEmpty()
        ? table
        : new FirstSampleTable(table, input);
  }

  @Override
  public List<String> features() {
    return features;
  }

  @Override
  public boolean isNamed() {
    return true;
  }

  @Override
  public List<String> labelNames() {
    return table.labelNames();
  }

  @Override
  public @Nullable Parsed next() throws IOException {
    return ahead.isEmpty() ? table.next() : ahead.remove();
  }

  @Override
  public List<String> labels() {
    return table.labels();
  }
}
