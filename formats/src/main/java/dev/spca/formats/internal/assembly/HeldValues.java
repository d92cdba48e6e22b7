package dev.spca.formats.internal.assembly;

import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import dev.spca.formats.internal.sample.Intervals;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** One key's last reading of each name, which stands in for a while in the rows that have none. */
public final class HeldValues {
  static final Section SECTION = new Section("held values", 3);

  private record Held(double value, long time) {}

  private final Map<String, Held> held = new LinkedHashMap<>();
  private long lastRow;
  private long bytes;

  /**
   * Gives {@code out} a row that has just closed, filled up, after a row for each silent interval
   * before it. Its {@code last} readings are held from now on.
   */
  void fill(Sample row, Map<String, Double> last, SampleOptions options, Consumer<Parsed> out) {
    Intervals intervals = options.intervals();
    for (long time = lastRow + intervals.width();
        time < row.time() && holdsAt(time, intervals);
        time += intervals.width()) {
      out.accept(sample(row, time, values()));
    }
    Map<String, Double> values = holdsAt(row.time(), intervals) ? values() : new LinkedHashMap<>();
    for (int j = 0; j < row.values().length; j++) {
      values.put(row.namesOrPositions().get(j), row.values()[j]);
    }
    out.accept(sample(row, row.time(), values));
    last.forEach((name, value) -> hold(name, new Held(value, row.time()), options.featureLimit()));
    lastRow = row.time();
    bytes = OpenRow.bytes(held.keySet());
  }

  /** Drops the readings that are too old at a time, and says whether any is left. */
  private boolean holdsAt(long time, Intervals intervals) {
    held.values()
        .removeIf(each -> each.time < time - intervals.hold().toMillis() || each.time > time);
    return !held.isEmpty();
  }

  private Map<String, Double> values() {
    Map<String, Double> values = new LinkedHashMap<>();
    held.forEach((name, each) -> values.put(name, each.value));
    return values;
  }

  private static Sample sample(Sample cause, long time, Map<String, Double> values) {
    return cause
        .envelope()
        .withTime(time)
        .accept(
            values.values().stream().mapToDouble(x -> x).toArray(),
            cause.names().isEmpty() ? List.of() : List.copyOf(values.keySet()));
  }

  /** A sensor that has reported "no value" has none to keep. */
  private void hold(String name, Held reading, int mostNames) {
    if (Double.isNaN(reading.value)) {
      held.remove(name);
    } else if (held.size() < mostNames || held.containsKey(name)) {
      held.put(name, reading);
    }
  }

  /** Roughly the heap that this takes. */
  long bytes() {
    return bytes;
  }

  void writeTo(StateWriter out) {
    out.count(lastRow).integer(held.size());
    held.forEach((name, each) -> out.text(name).number(each.value).count(each.time));
  }

  void restore(StateReader in) {
    lastRow = in.count();
    for (int left = in.integer(); left > 0; left--) {
      held.put(in.text(), new Held(in.number(), in.count()));
    }
    bytes = OpenRow.bytes(held.keySet());
  }
}
