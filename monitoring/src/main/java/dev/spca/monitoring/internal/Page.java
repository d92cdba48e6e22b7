package dev.spca.monitoring.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.prometheus.client.Collector;
import io.prometheus.client.Collector.MetricFamilySamples;
import io.prometheus.client.Collector.MetricFamilySamples.Sample;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/** Gathers one scrape's samples, in any order, into metric families. */
final class Page {
  private final Map<Metric, List<Sample>> samples = new EnumMap<>(Metric.class);

  /** Text as a label will show it. Texts that would show alike must share one series. */
  static String label(String text) {
    return new String(text.getBytes(UTF_8), UTF_8);
  }

  void add(Metric metric, double value, String... labels) {
    samples
        .computeIfAbsent(metric, m -> new ArrayList<>())
        .add(new Sample(metric.seriesName(), metric.labels(), List.of(labels), value));
  }

  void add(Metric metric, OptionalDouble value, String... labels) {
    value.ifPresent(present -> add(metric, present, labels));
  }

  List<MetricFamilySamples> families() {
    List<MetricFamilySamples> families = new ArrayList<>();
    samples.forEach(
        (metric, values) -> {
          Collector.Type type = metric.isCounter() ? Collector.Type.COUNTER : Collector.Type.GAUGE;
          families.add(new MetricFamilySamples(metric.seriesName(), type, metric.help(), values));
        });
    return families;
  }
}
