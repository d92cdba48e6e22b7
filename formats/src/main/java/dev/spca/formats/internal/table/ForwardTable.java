package dev.spca.formats.internal.table;

import dev.spca.formats.internal.assembly.ReadingSorter;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * A table's rows from the oldest to the newest. If its first ones run backwards, all are sorted by
 * time.
 */
final class ForwardTable implements Table {
  /** So many steps in one direction decide, within so many rows. */
  private static final int STEPS = 8;

  private static final int MOST_LOOKED_AT = 20_000;

  private final Table source;
  private final TableFile input;
  private final Queue<ReadingSorter.Labelled> ahead = new ArrayDeque<>();
  private @Nullable ReadingSorter sorter;
  private List<String> labels = List.of();
  private boolean looked;

  ForwardTable(Table source, TableFile input) {
    this.source = source;
    this.input = input;
  }

  @Override
  public void keepArrivalOrder() {
    looked = true;
  }

  @Override
  public @Nullable Parsed next() throws IOException {
    if (!looked) {
      looked = true;
      if (runsBackwards()) {
        sort();
      }
    }
    ReadingSorter.Labelled row = sorter != null ? sorter.nextLabelled() : ahead.poll();
    labels = row == null ? List.of() : row.labels();
    return row != null ? row.parsed() : sorter == null ? source.next() : null;
  }

  private boolean runsBackwards() throws IOException {
    Map<String, Long> times = new HashMap<>();
    int rises = 0;
    int falls = 0;
    long values = 0;
    while (Math.max(rises, falls) < STEPS
        && ahead.size() < MOST_LOOKED_AT
        && values < 100L * MOST_LOOKED_AT) {
      Parsed row = source.next();
      if (row == null) {
        break;
      }
      ahead.add(labelled(row));
      if (row instanceof Sample sample) {
        Long before = times.put(sample.key(), sample.time());
        rises += before != null && sample.time() > before ? 1 : 0;
        falls += before != null && sample.time() < before ? 1 : 0;
        values += sample.values().length;
      }
    }
    return falls > 3 * rises + 1;
  }

  private ReadingSorter.Labelled labelled(Parsed row) {
    return new ReadingSorter.Labelled(
        row, row instanceof Sample ? List.copyOf(source.labels()) : List.of());
  }

  private void sort() throws IOException {
    input.notice("its newest rows come first, so it is read in the order of its times");
    sorter = new ReadingSorter();
    while (!ahead.isEmpty()) {
      sorter.add(ahead.remove());
    }
    for (Parsed row = source.next(); row != null; row = source.next()) {
      sorter.add(labelled(row));
    }
    sorter.sort();
  }

  @Override
  public List<String> features() {
    return source.features();
  }

  @Override
  public boolean isNamed() {
    return source.isNamed();
  }

  @Override
  public List<String> labelNames() {
    return source.labelNames();
  }

  @Override
  public List<String> labels() {
    return labels.isEmpty() ? source.labels() : labels;
  }

  @Override
  public void close() throws IOException {
    if (sorter != null) {
      sorter.close();
    }
  }
}
