package dev.spca.engine.internal;

import dev.spca.formats.OutputRecord;

/** Where a run's records go: to a Flink operator's output, to a folder, or to a summary. */
@FunctionalInterface
public interface RecordSink {
  void publish(OutputRecord record);

  /** Is told of each row that a key has taken, since most rows give no record. */
  default void countRow(boolean alarm) {}
}
