package dev.spca.formats.internal.message;

import static java.util.Objects.requireNonNull;

import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.BadMessage;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Limits;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns OpenTelemetry's metrics into one flat message for each resource and time. The resource's
 * attributes are its labels. A point is named by its metric and then its attributes' values. A
 * running total ends in {@link FieldOptions#OTLP_TOTAL}, which makes it a counter.
 */
final class OtlpMetrics {
  private static final List<String> KINDS =
      List.of("gauge", "sum", "histogram", "exponentialHistogram", "summary");
  private static final int NO_RECORDED_VALUE = 1;

  /** One resource's readings at one time. */
  record Reading(Fields fields, long time) {}

  private final DecodingReport report;
  private final SortedMap<Long, Map<String, Double>> byTime = new TreeMap<>();

  private OtlpMetrics(DecodingReport report) {
    this.report = report;
  }

  static boolean recognises(Fields message) {
    return !message.isPlain() && message.child("resourceMetrics") != null;
  }

  static List<Reading> readings(Fields message, DecodingReport report) throws BadMessage {
    List<Reading> readings = new ArrayList<>();
    for (Fields resource : each(message, "resourceMetrics")) {
      OtlpMetrics metrics = new OtlpMetrics(report);
      for (Fields scope : each(resource, "scopeMetrics")) {
        for (Fields metric : each(scope, "metrics")) {
          metrics.add(metric);
        }
      }
      Map<String, String> labels = attributes(resource.child("resource"));
      Limits.requireElements(
          readings.size() + (long) metrics.byTime.size() * Math.max(1, labels.size() / 64));
      metrics.byTime.forEach(
          (time, values) -> readings.add(new Reading(flat(labels, values), time)));
    }
    if (readings.isEmpty()) {
      throw BadMessage.malformed("the OTLP message has no points");
    }
    return readings;
  }

  private void add(Fields metric) throws BadMessage {
    for (String kind : KINDS) {
      Fields data = metric.child(kind);
      for (Fields point : each(data, "dataPoints")) {
        String name =
            Stream.concat(Stream.of(metric.text("name")), attributes(point).values().stream())
                .collect(Collectors.joining("."));
        String suffix = isRunningTotal(kind, requireNonNull(data)) ? FieldOptions.OTLP_TOTAL : "";
        if (kind.equals("gauge") || kind.equals("sum")) {
          put(
              point,
              name + suffix,
              point.names().contains("asInt")
                  ? number(point, "asInt", 0)
                  : number(point, "asDouble", Double.NaN));
        } else {
          put(point, name + ".count" + suffix, number(point, "count", 0));
          put(
              point,
              name + ".sum" + suffix,
              number(point, "sum", kind.equals("summary") ? 0 : Double.NaN));
          report.leftOut(
              "buckets",
              "of histograms and summaries, such as %s, only the count and the sum are used"
                  .formatted(Texts.quote(metric.text("name"))));
        }
      }
    }
  }

  /** A cumulative sum that may fall, such as the memory in use, is a gauge. */
  private static boolean isRunningTotal(String kind, Fields data) {
    String temporality = data.text("aggregationTemporality");
    boolean cumulative = temporality.equals("2") || temporality.endsWith("CUMULATIVE");
    return kind.equals("summary")
        || (cumulative && (!kind.equals("sum") || data.text("isMonotonic").equals("true")));
  }

  private void put(Fields point, String name, double value) throws BadMessage {
    double nanos = number(point, "timeUnixNano", 0);
    if (!(nanos > 0 && nanos < Long.MAX_VALUE)) {
      throw BadMessage.malformed("a point of " + Texts.quote(name) + " has no time");
    }
    // A double holds a time to a quarter of a microsecond.
    long millis = Math.floorDiv(Math.round(nanos / 1000), 1000);
    boolean absent =
        ((long) number(point, "flags", 0) & NO_RECORDED_VALUE) != 0 || Double.isInfinite(value);
    byTime
        .computeIfAbsent(millis, first -> new LinkedHashMap<>())
        .put(name, absent ? Double.NaN : value);
  }

  private static double number(Fields point, String field, double fallback) throws BadMessage {
    int index = point.names().indexOf(field);
    if (index >= 0 && point.number(index) == Cells.TEXT) {
      throw BadMessage.malformed(
          "%s is %s, not a number".formatted(field, Texts.quote(point.text(index))));
    }
    return index < 0 ? fallback : point.number(index);
  }

  /** In the order of their keys. A list or a map counts as empty. */
  private static SortedMap<String, String> attributes(@Nullable Fields owner) throws BadMessage {
    SortedMap<String, String> attributes = new TreeMap<>();
    for (Fields attribute : each(owner, "attributes")) {
      Fields value = attribute.child("value");
      attributes.put(
          attribute.text("key"),
          value == null || value.size() == 0 || value.child(0) != null ? "" : value.text(0));
    }
    return attributes;
  }

  private static List<Fields> each(@Nullable Fields owner, String field) throws BadMessage {
    Fields array = owner == null ? null : owner.child(field);
    List<Fields> elements = new ArrayList<>();
    for (int i = 0; array != null && i < array.size(); i++) {
      Fields element = array.child(i);
      if (element == null) {
        throw BadMessage.malformed("an element of " + field + " is not an object");
      }
      elements.add(element);
    }
    return elements;
  }

  private static Fields flat(Map<String, String> labels, Map<String, Double> values) {
    Fields flat = Fields.object(labels.size() + values.size());
    labels.forEach((name, text) -> flat.name(name).addLabel(text));
    values.forEach((name, value) -> flat.name(name).addNumber(value));
    return flat;
  }
}
