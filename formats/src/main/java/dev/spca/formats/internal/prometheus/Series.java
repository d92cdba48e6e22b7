package dev.spca.formats.internal.prometheus;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;

/**
 * The samples of one series, from the oldest.
 *
 * @param times in milliseconds since the epoch
 */
record Series(String metric, NavigableMap<String, String> labels, long[] times, double[] values) {

  /**
   * Those of the {@code data} of an answer. A native histogram gives its count and its sum.
   *
   * @throws IllegalArgumentException if it is no matrix of samples
   */
  static List<Series> allIn(JsonNode data) {
    if (!data.path("resultType").asText().equals("matrix") || !data.path("result").isArray()) {
      throw new IllegalArgumentException("it holds no samples over time");
    }
    List<Series> all = new ArrayList<>();
    for (JsonNode result : data.get("result")) {
      NavigableMap<String, String> labels = new TreeMap<>();
      result
          .path("metric")
          .properties()
          .forEach(label -> labels.put(label.getKey(), label.getValue().asText()));
      String metric = Objects.requireNonNullElse(labels.remove("__name__"), "");
      if (result.has("values")) {
        all.add(of(metric, labels, result.get("values"), "/1"));
      }
      if (result.has("histograms")) {
        all.add(of(metric + "_count", labels, result.get("histograms"), "/1/count"));
        all.add(of(metric + "_sum", labels, result.get("histograms"), "/1/sum"));
      }
    }
    return all;
  }

  private static Series of(
      String metric, NavigableMap<String, String> labels, JsonNode points, String valueAt) {
    JsonPointer pointer = JsonPointer.compile(valueAt);
    long[] times = new long[points.size()];
    double[] values = new double[times.length];
    for (int i = 0; i < times.length; i++) {
      times[i] = Math.round(1000 * points.path(i).path(0).asDouble(-1));
      if (times[i] < 0 || times[i] >= 1L << 42 || (i > 0 && times[i] <= times[i - 1])) {
        throw new IllegalArgumentException("the times of a series do not rise");
      }
      String value = points.path(i).at(pointer).asText();
      values[i] = value.endsWith("Inf") ? Double.NaN : Double.parseDouble(value);
    }
    return new Series(metric, labels, times, values);
  }
}
