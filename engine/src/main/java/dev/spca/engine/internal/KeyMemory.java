package dev.spca.engine.internal;

import dev.spca.formats.NoticeRecord;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.sample.Sample;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Counts each key against the {@link StateBudget}, and refuses a sample for which it has no room.
 */
final class KeyMemory {
  /** Refused keys have no state in which to note a notice, so they share one in this many ms. */
  private static final long BETWEEN_NOTICES = 60_000;

  private final EngineSettings settings;
  private final StateBudget budget;
  private final EngineClock clock;
  private final Output out;
  private long nextNotice;

  KeyMemory(EngineSettings settings, StateBudget budget, EngineClock clock, Output out) {
    this.settings = settings;
    this.budget = budget;
    this.clock = clock;
    this.out = out;
  }

  /** What a key counts for now. */
  long bytes(@Nullable KeyState state) {
    return bytesAfter(state, 0, 0);
  }

  long bytesAfter(@Nullable KeyState state, int moreRows, int moreFeatures) {
    return state == null || !settings.learns()
        ? 0
        : state.bytesAfter(moreRows, moreFeatures, settings);
  }

  /** Counts a key that is there already, whatever the budget. */
  void count(@Nullable KeyState state) {
    budget.add(bytes(state));
  }

  void release(KeyState state) {
    budget.add(-bytes(state));
  }

  /**
   * Why a key that counted for so many bytes may not take a row with more features, if it may not.
   */
  Optional<String> refusal(long bytesBefore, KeyState state, int moreFeatures) {
    return budget.refusal(bytesBefore, bytesAfter(state, 1, moreFeatures));
  }

  /**
   * Lets a sample's key grow, or else rejects the sample. A young key grows with each row, and most
   * of all with the one that gives it a learner.
   */
  boolean admits(Sample sample, long bytesBefore, long bytesAfter) {
    String refusal =
        bytesAfter == bytesBefore ? null : budget.grow(bytesBefore, bytesAfter).orElse(null);
    if (refusal != null) {
      out.publish(sample.reject(RejectionCause.TOO_LARGE, refusal).toRecord(clock.now()));
      if (clock.now() >= nextNotice) {
        nextNotice = clock.now() + BETWEEN_NOTICES;
        out.publish(
            new NoticeRecord(sample.key(), clock.now(), NoticeRecord.STATE_BUDGET, refusal));
      }
    }
    return refusal == null;
  }
}
