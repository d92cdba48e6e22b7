package dev.spca.engine.internal;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.core.internal.online.Settings;
import org.jspecify.annotations.Nullable;

/** All that is kept for a key, but its {@link Learner}. Times are in milliseconds. */
public final class KeyState {
  public static final long NEVER = Long.MAX_VALUE;

  RowProcessor processor;

  /** What fixed the key's features, in words. */
  String fixedBy;

  /** How many estimates the key has published. */
  long sequence;

  /** When the key last sent a row, in {@link EngineClock#caughtUpTime}. */
  long lastSeen;

  /** When the oldest row arrived that no estimate covers yet. */
  long waitingSince = NEVER;

  /** When the key's one timer fires. */
  long timer = NEVER;

  /** How many samples in a row have not matched the features. */
  long mismatches;

  /**
   * The loadings of the last estimate, if that was of waiting rows and so is not the model in use.
   */
  @Nullable Matrix provisionalLoadings;

  KeyState(RowProcessor processor, String fixedBy) {
    this.processor = processor;
    this.fixedBy = fixedBy;
  }

  /** Roughly the heap that this takes. */
  public long bytes() {
    return 200
        + processor.bytes()
        + (provisionalLoadings == null ? 0 : 8L * provisionalLoadings.data().length);
  }

  /** What the key counts for in the budget after some more rows, its learner included. */
  long bytesAfter(int moreRows, Settings settings) {
    return 200
        + RowProcessor.bytesAfter(
            processor.rows() + moreRows, processor.features().size(), settings);
  }

  public KeyState copy() {
    KeyState copy = new KeyState(processor.copy(), fixedBy);
    copy.sequence = sequence;
    copy.lastSeen = lastSeen;
    copy.waitingSince = waitingSince;
    copy.timer = timer;
    copy.provisionalLoadings = provisionalLoadings;
    copy.mismatches = mismatches;
    return copy;
  }
}
