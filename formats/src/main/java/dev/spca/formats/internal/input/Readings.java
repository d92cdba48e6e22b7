package dev.spca.formats.internal.input;

import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Joins the readings in one message's array into a sample for each time. */
final class Readings {

  private final SampleOptions options;
  private final List<Joined> all = new ArrayList<>();
  private final Map<Long, Joined> open = new HashMap<>();

  private record Joined(Sample first, Map<String, Double> values) {}

  Readings(SampleOptions options) {
    this.options = options;
  }

  /** A name that comes again at the same moment begins another sample. */
  void add(Sample reading) {
    Joined joined = open.get(reading.time());
    if (joined == null || repeats(joined, reading)) {
      joined = new Joined(reading, new LinkedHashMap<>());
      open.put(reading.time(), joined);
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

  void emit(Consumer<Parsed> out) {
    for (Joined joined : all) {
      Sample first = joined.first;
      int count = joined.values.size();
      out.accept(
          count > options.featureLimit()
              ? first.reject(RejectionCause.TOO_LARGE, options.tooManyFeatures(count))
              : first.with(
                  joined.values.values().stream().mapToDouble(Double::doubleValue).toArray(),
                  List.copyOf(joined.values.keySet())));
    }
  }
}
