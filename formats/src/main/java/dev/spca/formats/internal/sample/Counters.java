package dev.spca.formats.internal.sample;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.model.Rows;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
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

  public Counters copy() {
    Counters copy = new Counters();
    copy.last.putAll(last);
    copy.rows = rows;
    copy.names = names;
    copy.places = places;
    return copy;
  }

  /** {@code rows:int64 · count:int32 · (name:UTF-8[] · value:float64 · step:int64)…} */
  public void writeTo(DataOutput out) throws IOException {
    out.writeLong(rows);
    out.writeInt(last.size());
    for (Map.Entry<String, Reading> entry : last.entrySet()) {
      byte[] name = entry.getKey().getBytes(UTF_8);
      out.writeInt(name.length);
      out.write(name);
      out.writeDouble(entry.getValue().value);
      out.writeLong(entry.getValue().step);
    }
  }

  public static Counters readFrom(DataInput in) throws IOException {
    Counters counters = new Counters();
    counters.rows = in.readLong();
    for (int left = in.readInt(); left > 0; left--) {
      byte[] name = new byte[in.readInt()];
      in.readFully(name);
      counters.last.put(new String(name, UTF_8), new Reading(in.readDouble(), in.readLong()));
    }
    return counters;
  }
}
