package dev.spca.formats.internal.message;

import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Joins the readings in one message's array into a sample for each key and time. */
final class Readings {
  private record Moment(String key, long time) {}

  private final SampleOptions options;
  private final List<Joined> all = new ArrayList<>();
  private final Map<Moment, Joined> open = new HashMap<>();

  private record Joined(Sample first, Fields fields, Map<String, Double> values) {}

  Readings(SampleOptions options) {
    this.options = options;
  }

  /** A name that comes again at the same moment begins another sample. */
  void add(Sample reading, Fields fields) {
    Moment moment = new Moment(reading.key(), reading.time());
    Joined joined = open.get(moment);
    if (joined == null || repeats(joined, reading)) {
      joined = new Joined(reading, fields, new LinkedHashMap<>());
      open.put(moment, joined);
      all.add(joined);
    }
    for (int j = 0; j < reading.values().length; j++) {
      joined.values.merge(
          reading.names().get(j),
          reading.values()[j],
          (before, next) -> before.isNaN() ? next : before);
    }
  }

  private static boolean repeats(Joined joined, Sample reading) {
    return IntStream.range(0, reading.values().length)
        .anyMatch(
            j ->
                !Double.isNaN(reading.values()[j])
                    && !joined.values.getOrDefault(reading.names().get(j), Double.NaN).isNaN());
  }

  void emit(MessageReader.Sink out) {
    for (Joined joined : all) {
      Sample first = joined.first;
      int count = joined.values.size();
      out.accept(
          count > options.featureLimit()
              ? first.reject(RejectionCause.TOO_LARGE, options.tooManyFeatures(count))
              : new Sample(
                  first.key(),
                  joined.values.values().stream().mapToDouble(Double::doubleValue).toArray(),
                  List.copyOf(joined.values.keySet()),
                  first.origin(),
                  first.excerpt(),
                  first.time()),
          joined.fields);
    }
  }
}
