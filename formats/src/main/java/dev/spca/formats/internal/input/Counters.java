package dev.spca.formats.internal.input;

import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.model.Rows;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import dev.spca.core.internal.wide.Sketch;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Turns one key's counters into their increase from row to row. A counter's first value has no
 * increase, and nor has one that fell, which is a reset: both are missing. An increase that spans
 * several rows, or several intervals of --every, is shared equally among them.
 */
public final class Counters {
  static final Section SECTION = new Section("counters", 2);

  /** A counter's last value, and the row or interval that it was in. */
  private record Reading(double value, long step) {}

  private final Map<String, Reading> last = new LinkedHashMap<>();
  private long rows;

  // Where the counters stood in the last row, which spares most rows the patterns.
  private List<String> names = List.of();
  private int[] places = {};

  /** The row, whose values have these names, with each counter replaced by its increase. */
  public Sample increases(Sample row, List<String> rowNames, SampleOptions options) {
    List<String> given =
        rowNames.isEmpty() ? FeatureNames.positional(row.values().length) : rowNames;
    if (!given.equals(names)) {
      names = given;
      places =
          IntStream.range(0, given.size())
              .filter(j -> options.fields().isCounter(given.get(j)))
              .toArray();
    }
    long every = options.intervals().every().toMillis();
    long step = every > 0 ? Math.floorDiv(row.time(), every) : rows++;
    double[] values = row.values().clone();
    for (int j : places) {
      if (!Double.isNaN(values[j])) {
        Reading before = last.put(names.get(j), new Reading(values[j], step));
        if (last.size() > Sketch.MOST_NAMES) {
          last.remove(last.keySet().iterator().next());
        }
        double rise = before == null ? Double.NaN : values[j] - before.value;
        values[j] =
            before != null && rise >= 0 && rise <= Rows.MAX_MAGNITUDE
                ? rise / (double) Math.max(1, step - before.step)
                : Double.NaN;
      }
    }
    return row.with(values, row.names());
  }

  /** Roughly the heap that this takes. */
  public long bytes() {
    return bytes(last.size());
  }

  /** Roughly the heap that so many counters take. */
  public static long bytes(int counters) {
    return 100 + 80L * counters;
  }

  /** {@code rows:int64 · count:int32 · (name:UTF-8[] · value:float64 · step:int64)…} */
  public void writeTo(StateWriter out) {
    out.count(rows);
    out.integer(last.size());
    for (Map.Entry<String, Reading> entry : last.entrySet()) {
      out.text(entry.getKey());
      out.number(entry.getValue().value);
      out.count(entry.getValue().step);
    }
  }

  public static Counters readFrom(StateReader in) {
    Counters counters = new Counters();
    counters.rows = in.count();
    for (int left = in.integer(); left > 0; left--) {
      counters.last.put(in.text(), new Reading(in.number(), in.count()));
    }
    return counters;
  }
}
