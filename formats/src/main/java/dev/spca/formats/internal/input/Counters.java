package dev.spca.formats.internal.input;

import dev.spca.core.internal.linalg.Vectors;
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
import org.jspecify.annotations.Nullable;

/**
 * Turns one key's counters into their increase from row to row. An increase that spans several
 * rows, or the time of several, is shared equally among them. A counter's first value has no
 * increase, and nor has one that fell or came twice: these are missing.
 */
public final class Counters {
  static final Section SECTION = new Section("counters", 3);

  /** A counter that is back above its old value within so many rows was stale, and not reset. */
  private static final long STALE_ROWS = 10;

  /**
   * A counter's value, with the row or interval that it was in, and that row's own time.
   *
   * @param peak the reading that it has lately fallen from, if it has
   */
  private record Reading(double value, long step, long time, @Nullable Reading peak) {

    void writeTo(StateWriter out) {
      out.number(value).count(step).count(time).flag(peak != null);
      if (peak != null) {
        peak.writeTo(out);
      }
    }

    static Reading readFrom(StateReader in) {
      return in.version() < 3
          ? new Reading(in.number(), in.count(), Sample.NO_TIME, null)
          : new Reading(in.number(), in.count(), in.count(), in.flag() ? readFrom(in) : null);
    }
  }

  private final Map<String, Reading> last = new LinkedHashMap<>();
  private final RowSpacing spacing = new RowSpacing();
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
      places = Vectors.where(given.size(), j -> options.fields().isCounter(given.get(j)));
    }
    long every = options.intervals().every().toMillis();
    long step = every > 0 ? Math.floorDiv(row.time(), every) : rows++;
    long time = every == 0 && options.hasOwnTimes() ? row.time() : Sample.NO_TIME;
    double[] values = row.values().clone();
    for (int j : places) {
      if (!Double.isNaN(values[j])) {
        values[j] = increase(names.get(j), new Reading(values[j], step, time, null));
      }
    }
    spacing.advance(time);
    return row.with(values, row.names());
  }

  private double increase(String name, Reading now) {
    Reading before = last.get(name);
    if (before == null) {
      last.put(name, now);
      if (last.size() > Sketch.MOST_NAMES) {
        last.remove(last.keySet().iterator().next());
      }
      return Double.NaN;
    }
    if (now.time != Sample.NO_TIME && now.time <= before.time && now.value <= before.value) {
      return Double.NaN; // it has come before
    }
    Reading peak =
        before.peak != null && now.step - before.peak.step <= STALE_ROWS ? before.peak : null;
    if (peak != null && now.value >= peak.value) {
      last.put(name, now);
      return rate(peak, now);
    }
    boolean fell = now.value < before.value;
    peak = peak == null && fell ? new Reading(before.value, before.step, before.time, null) : peak;
    last.put(name, new Reading(now.value, now.step, now.time, peak));
    return fell ? Double.NaN : rate(before, now);
  }

  private double rate(Reading from, Reading to) {
    boolean timed = from.time != Sample.NO_TIME && to.time != Sample.NO_TIME;
    long steps =
        timed
            ? spacing.stepsIn((double) to.time - (double) from.time)
            : Math.max(1, to.step - from.step);
    double rise = to.value - from.value;
    return rise <= Rows.MAX_MAGNITUDE ? rise / (double) steps : Double.NaN;
  }

  /** Roughly the heap that this takes. */
  public long bytes() {
    return bytes(last.size());
  }

  /** Roughly the heap that so many counters take. */
  public static long bytes(int counters) {
    return 200 + 96L * counters;
  }

  /** {@code rows · count · (name · value · step · time · hasPeak · [peak])… · spacing} */
  public void writeTo(StateWriter out) {
    out.count(rows).integer(last.size());
    last.forEach((name, reading) -> reading.writeTo(out.text(name)));
    out.section(RowSpacing.SECTION, spacing::writeTo);
  }

  public static Counters readFrom(StateReader in) {
    Counters counters = new Counters();
    counters.rows = in.count();
    for (int left = in.integer(); left > 0; left--) {
      counters.last.put(in.text(), Reading.readFrom(in));
    }
    in.restore(RowSpacing.SECTION, counters.spacing::restore);
    return counters;
  }
}
