package dev.spca.cli.internal.local;

import static java.util.Objects.requireNonNull;

import dev.spca.flink.internal.job.Job;
import java.util.Map;
import java.util.Properties;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.MetricOptions;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Metric;
import org.apache.flink.metrics.MetricConfig;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.metrics.reporter.MetricReporter;
import org.apache.flink.metrics.reporter.MetricReporterFactory;

/** A Flink metric reporter that lets this process read its own job's counters as they run. */
public final class LocalMetrics implements MetricReporterFactory, MetricReporter {
  private static final String ID = "id";
  private static final Map<String, LocalMetrics> OPEN = new ConcurrentHashMap<>();

  private final String id = UUID.randomUUID().toString();
  private final Map<String, Queue<Counter>> counters = new ConcurrentHashMap<>();

  /** A reporter that the cluster with this configuration will report to. */
  static LocalMetrics install(Configuration configuration) {
    LocalMetrics metrics = new LocalMetrics();
    OPEN.put(metrics.id, metrics);
    Configuration reporter = MetricOptions.forReporter(configuration, "local");
    reporter.set(MetricOptions.REPORTER_FACTORY_CLASS, LocalMetrics.class.getName());
    reporter.setString(ID, metrics.id);
    return metrics;
  }

  /** The sum of one of the job's counters over its tasks, the finished ones included. */
  public long count(String name) {
    Queue<Counter> found = counters.get(name);
    return found == null ? 0 : found.stream().mapToLong(Counter::getCount).sum();
  }

  @Override
  public MetricReporter createMetricReporter(Properties properties) {
    return requireNonNull(OPEN.get(properties.getProperty(ID)));
  }

  @Override
  public void notifyOfAddedMetric(Metric metric, String name, MetricGroup group) {
    String[] scope = group.getScopeComponents();
    if (metric instanceof Counter counter && scope[scope.length - 1].equals(Job.METRIC_GROUP)) {
      counters.computeIfAbsent(name, first -> new ConcurrentLinkedQueue<>()).add(counter);
    }
  }

  @Override
  public void notifyOfRemovedMetric(Metric metric, String name, MetricGroup group) {}

  @Override
  public void open(MetricConfig config) {}

  @Override
  public void close() {
    OPEN.remove(id);
  }
}
