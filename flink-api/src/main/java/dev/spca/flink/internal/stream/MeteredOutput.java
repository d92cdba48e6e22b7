package dev.spca.flink.internal.stream;

import dev.spca.engine.internal.Output;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.internal.cells.Texts;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Passes the engine's records on, and counts them in Flink's metrics. */
public final class MeteredOutput implements Output {
  private static final Logger LOG = LoggerFactory.getLogger(MeteredOutput.class);

  /** The notices that an operator should see without reading the topic. */
  private static final Set<String> LOGGED =
      Set.of(
          NoticeRecord.FEATURES_MISMATCH,
          NoticeRecord.FEATURES_IGNORED,
          NoticeRecord.LEARNING_FAILED,
          NoticeRecord.STATE_BUDGET,
          NoticeRecord.NO_STARTING_MODEL);

  private final Consumer<OutputRecord> out;
  private final Counter rows;
  private final Counter alarms;
  private final Counter incidents;
  private final Counter rejected;
  private final Counter estimates;
  private final Counter failures;

  public MeteredOutput(Consumer<OutputRecord> out, MetricGroup metrics) {
    this.out = out;
    rows = metrics.counter("rows");
    alarms = metrics.counter("alarms");
    incidents = metrics.counter("incidents");
    rejected = metrics.counter("rejected");
    estimates = metrics.counter("estimates");
    failures = metrics.counter("failures");
  }

  @Override
  public void publish(OutputRecord record) {
    out.accept(record);
    if (record instanceof RejectedRecord) {
      rejected.inc();
    } else if (record instanceof EstimateRecord) {
      estimates.inc();
    } else if (record instanceof IncidentRecord incident) {
      incidents.inc(incident.incident().isOpen() ? 1 : 0);
    } else if (record instanceof NoticeRecord notice && LOGGED.contains(notice.kind())) {
      failures.inc(notice.kind().equals(NoticeRecord.LEARNING_FAILED) ? 1 : 0);
      LOG.warn("key {}: {}", Texts.quote(notice.key()), notice.message());
    }
  }

  /** The notice's key is the topic's name. */
  void publishAboutTopic(NoticeRecord notice) {
    out.accept(notice);
    LOG.warn("{}: {}", notice.key(), notice.message());
  }

  @Override
  public void countRow(boolean alarm) {
    rows.inc();
    alarms.inc(alarm ? 1 : 0);
  }
}
