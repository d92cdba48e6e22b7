package dev.spca.formats.internal.assembly;

import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import dev.spca.formats.Origin;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A row that still takes readings: the mean of each name so far, in the order of arrival. */
final class OpenRow {
  static final long EMPTY_BYTES = 400;

  private static final class Mean {
    private double value = Double.NaN;
    private long count;

    /** The latest reading, and its time. */
    private double last = Double.NaN;

    private long lastTime = Long.MIN_VALUE;

    /** A counter's highest reading is its last, whatever the order of arrival. */
    void addCounter(double reading) {
      if (!Double.isNaN(reading)) {
        count++;
        value = Math.max(value, reading);
      }
    }

    /** A running mean, unlike a sum, leaves a constant exactly as it is. */
    void add(double reading) {
      if (!Double.isNaN(reading)) {
        value = ++count == 1 ? reading : value + (reading - value) / count;
      }
    }
  }

  private final Envelope first;
  private final boolean positional;
  private long bytes = EMPTY_BYTES;
  private final Map<String, Mean> means = new LinkedHashMap<>();

  OpenRow(Sample first) {
    this(new Envelope(first.key(), first.origin(), first.excerpt()), first.names().isEmpty());
  }

  private OpenRow(Envelope first, boolean positional) {
    this.first = first;
    this.positional = positional;
  }

  /** Roughly the heap that this takes. */
  long bytes() {
    return bytes;
  }

  static long bytes(Collection<String> names) {
    return 116L * names.size() + FeatureNames.bytes(names);
  }

  int size() {
    return means.size();
  }

  /** Values without names can be averaged only with as many others without names. */
  boolean fits(Sample reading) {
    return positional == reading.names().isEmpty()
        && (!positional || means.isEmpty() || reading.values().length == size());
  }

  /** The size that it would have with these names too. */
  int sizeWith(List<String> names) {
    int size = size();
    for (String name : names) {
      size += means.containsKey(name) ? 0 : 1;
    }
    return size;
  }

  void add(List<String> names, double[] values, long time, FieldOptions fields) {
    for (int j = 0; j < values.length; j++) {
      Mean mean = means.computeIfAbsent(names.get(j), this::newMean);
      if (time >= mean.lastTime) {
        mean.last = values[j];
        mean.lastTime = time;
      }
      if (mean.count > 0 && fields.isCounter(names.get(j))) {
        mean.addCounter(values[j]);
      } else {
        mean.add(values[j]);
      }
    }
  }

  private Mean newMean(String name) {
    bytes += bytes(List.of(name));
    return new Mean();
  }

  /** Whether some name has had more than one value. */
  boolean hasRepeats() {
    return means.values().stream().anyMatch(mean -> mean.count > 1);
  }

  /** Each name's latest reading. */
  Map<String, Double> lastReadings() {
    Map<String, Double> last = new LinkedHashMap<>();
    means.forEach((name, mean) -> last.put(name, mean.last));
    return last;
  }

  /** The finished row, which has the origin of its first reading. */
  Sample close(long time) {
    return new Sample(
        first.key(),
        means.values().stream().mapToDouble(mean -> mean.value).toArray(),
        positional ? List.of() : List.copyOf(means.keySet()),
        first.origin(),
        first.excerpt(),
        time);
  }

  Rejection reject(RejectionCause cause, String reason) {
    return first.reject(cause, reason);
  }

  /**
   * {@code envelope · positional:int8 · count:int32 · (name:text · mean:float64 · count:int64 ·
   * last:float64 · lastTime:int64)…}
   */
  void writeTo(StateWriter out) {
    Origin origin = first.origin();
    out.text(first.key())
        .text(origin.source())
        .integer(origin.partition())
        .count(origin.position())
        .bytes(first.excerpt());
    out.flag(positional);
    out.integer(means.size());
    for (Map.Entry<String, Mean> entry : means.entrySet()) {
      out.text(entry.getKey());
      out.number(entry.getValue().value);
      out.count(entry.getValue().count);
      out.number(entry.getValue().last).count(entry.getValue().lastTime);
    }
  }

  static OpenRow readFrom(StateReader in) {
    Envelope first =
        new Envelope(in.text(), new Origin(in.text(), in.integer(), in.count()), in.bytes());
    OpenRow row = new OpenRow(first, in.flag());
    for (int left = in.integer(); left > 0; left--) {
      Mean mean = row.means.computeIfAbsent(in.text(), row::newMean);
      mean.value = in.number();
      mean.count = in.count();
      mean.last = in.version() < 3 ? mean.value : in.number();
      mean.lastTime = in.version() < 3 ? Long.MIN_VALUE : in.count();
    }
    return row;
  }
}
