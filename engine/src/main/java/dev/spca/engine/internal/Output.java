package dev.spca.engine.internal;

import dev.spca.formats.OutputRecord;

/** Where the {@link Engine}'s records go. */
@FunctionalInterface
public interface Output {
  void publish(OutputRecord record);

  /** Is told of each row that a key has taken, since most rows give no record. */
  default void countRow(boolean alarm) {}
}
