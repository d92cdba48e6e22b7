package dev.spca.monitoring.internal;

import java.util.ArrayList;
import java.util.List;

/** Shows the exporter's private table of metrics to the test of released names. */
public final class ExportedMetrics {
  private ExportedMetrics() {}

  public static List<String> facts() {
    List<String> facts = new ArrayList<>();
    for (Metric metric : Metric.values()) {
      String name = "metric " + metric.seriesName();
      facts.add(name + (metric.isCounter() ? " is a counter" : " is a gauge"));
      metric.labels().forEach(label -> facts.add(name + " has the label " + label));
    }
    return facts;
  }
}
