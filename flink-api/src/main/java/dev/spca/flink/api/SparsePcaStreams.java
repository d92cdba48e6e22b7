package dev.spca.flink.api;

import dev.spca.flink.internal.runtime.RecordOutputs;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.ScoreRecord;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;

/**
 * What a step gives. Each stream has an explicit serializer, and its {@link DataStream#getType}
 * serves to keep its records in state or to pass them on.
 */
public final class SparsePcaStreams {
  private final SingleOutputStreamOperator<OutputRecord> operator;

  SparsePcaStreams(SingleOutputStreamOperator<OutputRecord> operator) {
    this.operator = operator;
  }

  /** Each key's models. */
  public DataStream<EstimateRecord> estimates() {
    return RecordOutputs.ofKind(EstimateRecord.class, operator);
  }

  /** A summary of each estimate, whose size does not grow with the features. */
  public DataStream<MetricsRecord> metrics() {
    return RecordOutputs.ofKind(MetricsRecord.class, operator);
  }

  /** Rows as they were judged, before they were learned. */
  public DataStream<ScoreRecord> scores() {
    return RecordOutputs.ofKind(ScoreRecord.class, operator);
  }

  /** Each incident as it opens and as it closes. */
  public DataStream<IncidentRecord> incidents() {
    return RecordOutputs.ofKind(IncidentRecord.class, operator);
  }

  /** The elements that were set aside, each with the reason and the start of its text. */
  public DataStream<RejectedRecord> rejected() {
    return RecordOutputs.ofKind(RejectedRecord.class, operator);
  }

  /** What a key has to say in words, such as why it has no model. */
  public DataStream<NoticeRecord> notices() {
    return RecordOutputs.ofKind(NoticeRecord.class, operator);
  }

  /** All the records, in their order. It is the operator itself, so its parallelism is set here. */
  public SingleOutputStreamOperator<OutputRecord> records() {
    return operator;
  }
}
