package dev.spca.engine.internal;

import dev.spca.core.internal.online.RowProcessor;

/** All that is kept for a key, but its {@link Learner}. Times are in milliseconds. */
public final class KeyState {
  public static final long NEVER = Long.MAX_VALUE;

  RowProcessor processor;

  /** What fixed the key's features, in words. */
  String fixedBy;

  /** How many estimates the key has published. */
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

  /** Roughly the heap that this takes. */
  public long bytes() {
    return 200 + processor.bytes();
  }

  public KeyState copy() {
    KeyState copy = new KeyState(processor.copy(), fixedBy);
    copy.sequence = sequence;
    copy.lastSeen = lastSeen;
    copy.waitingSince = waitingSince;
    copy.timer = timer;
    copy.mismatches = mismatches;
    return copy;
  }
}
