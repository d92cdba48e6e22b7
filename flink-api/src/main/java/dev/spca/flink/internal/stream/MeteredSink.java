package dev.spca.flink.internal.stream;

import dev.spca.engine.internal.RecordSink;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.RejectedRecord;
import java.util.function.Consumer;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;

/** Passes the engine's records on, and counts them in Flink's metrics. */
public final class MeteredSink implements RecordSink {

  private final Consumer<OutputRecord> out;
  private final Counter rows;
  private final Counter alarms;
  private final Counter incidents;
  private final Counter rejected;
  private final Counter estimates;
  private final Counter failures;

  public MeteredSink(Consumer<OutputRecord> out, MetricGroup metrics) {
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
    } else if (record instanceof NoticeRecord notice) {
      failures.inc(notice.kind().equals(NoticeRecord.LEARNING_FAILED) ? 1 : 0);
    }
  }

  @Override
  public void countRow(boolean alarm) {
    rows.inc();
    alarms.inc(alarm ? 1 : 0);
  }
}
