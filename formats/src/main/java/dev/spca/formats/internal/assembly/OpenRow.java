package dev.spca.formats.internal.assembly;

import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A row that still takes readings: the mean of each name so far, in the order of arrival. */
final class OpenRow {
  private static final class Mean {
    private double value = Double.NaN;
    private long count;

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
  private final Map<String, Mean> means = new LinkedHashMap<>();

  OpenRow(Sample first) {
    this(new Envelope(first.key(), first.origin(), first.excerpt()), first.names().isEmpty());
  }

  private OpenRow(Envelope first, boolean positional) {
    this.first = first;
    this.positional = positional;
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

  void add(List<String> names, double[] values, FieldOptions fields) {
    for (int j = 0; j < values.length; j++) {
      Mean mean = means.computeIfAbsent(names.get(j), name -> new Mean());
      if (mean.count > 0 && fields.isCounter(names.get(j))) {
        mean.addCounter(values[j]);
      } else {
        mean.add(values[j]);
      }
    }
  }

  /** Whether some name has had more than one value. */
  boolean hasRepeats() {
    return means.values().stream().anyMatch(mean -> mean.count > 1);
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
   * {@code envelope · positional:int8 · count:int32 · (name:text · mean:float64 · count:int64)…}
   */
  void writeTo(DataOutput out) throws IOException {
    Fields.writeEnvelope(first, out);
    out.writeBoolean(positional);
    out.writeInt(means.size());
    for (Map.Entry<String, Mean> entry : means.entrySet()) {
      Fields.writeText(entry.getKey(), out);
      out.writeDouble(entry.getValue().value);
      out.writeLong(entry.getValue().count);
    }
  }

  static OpenRow readFrom(DataInput in) throws IOException {
    OpenRow row = new OpenRow(Fields.readEnvelope(in), in.readBoolean());
    for (int left = in.readInt(); left > 0; left--) {
      Mean mean = new Mean();
      row.means.put(Fields.readText(in), mean);
      mean.value = in.readDouble();
      mean.count = in.readLong();
    }
    return row;
  }
}
