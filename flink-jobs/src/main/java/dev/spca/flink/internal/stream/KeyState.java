package dev.spca.flink.internal.stream;

import dev.spca.core.internal.online.RowProcessor;

/** All that is kept for a key, but its {@link Learner}. Times are epoch milliseconds. */
final class KeyState {
  static final long NEVER = Long.MAX_VALUE;

  final RowProcessor processor;

  /** What fixed the key's features, in words. */
  final String fixedBy;

  long sequence;
  long lastSeen;

  /** When the oldest row arrived that no estimate covers yet. */
  long waitingSince = NEVER;

  /** When the key's one timer fires. */
  long timer = NEVER;

  /** How many samples in a row have not matched the features. */
  long mismatches;

  KeyState(RowProcessor processor, String fixedBy) {
    this.processor = processor;
    this.fixedBy = fixedBy;
  }
}
