package dev.spca.engine.internal;

import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.input.Counters;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.survey.FlagAdvisor;
import java.util.List;
import java.util.Optional;

/**
 * Counts each key against the {@link StateBudget}, and refuses a sample for which it has no room.
 */
final class KeyMemory {
  /** Refused keys have no state in which to note a notice, so they share one in this many ms. */
  private static final long BETWEEN_NOTICES = 60_000;

  /** A waiting value, with a name that is new, and what that name takes in the sketch. */
  private static final long BYTES_A_WIDE_VALUE = 500;

  private final EngineSettings settings;
  private final StateBudget budget;
  private final EngineClock clock;
  private final Publisher out;
  private long nextNotice;

  KeyMemory(EngineSettings settings, StateBudget budget, EngineClock clock, Publisher out) {
    this.settings = settings;
    this.budget = budget;
    this.clock = clock;
    this.out = out;
  }

  /** Counts a key that is there already, whatever the budget. */
  void count(KeyState state) {
    budget.add(bytes(state));
  }

  void release(KeyState state) {
    budget.add(-bytes(state));
  }

  /**
   * Makes room for a message in its key's input, or else rejects it. So that a key with a model
   * goes on when the budget is full, its input may always grow as large as the rest of it.
   */
  boolean admitsMessage(Parsed message, KeyState state) {
    long needed = state.input.messageBytesWith(message, settings.samples());
    if (needed <= state.inputBytes) {
      return true;
    }
    long before = bytes(state);
    long growth = needed - state.inputBytes;
    if (state.processor.judgedRows() >= settings.learner().fewestRows()
        && needed <= before - state.inputBytes) {
      budget.add(growth);
    } else if (!admits(message, before, before + growth)) {
      return false;
    }
    state.inputBytes = needed;
    return true;
  }

  /**
   * Makes room for a row, or else rejects it. A young key grows with each row, and most of all with
   * the one that gives it a learner.
   *
   * @param next the key's processor from now on
   * @param added the features that the row adds to it
   */
  boolean admitsRow(
      Sample row, KeyState state, RowProcessor next, int moreRows, List<String> added) {
    return admits(row, bytes(state), bytesAfter(state, next, moreRows, added, settings));
  }

  /**
   * Whether a wide key may take a row. One with a model may, but takes no new names once there is
   * no {@link #hasRoom room}.
   */
  boolean admitsWideRow(Sample row, KeyState state) {
    long before = bytes(state);
    long growth = BYTES_A_WIDE_VALUE * row.values().length;
    if (state.processor.judgedRows() >= settings.learner().fewestRows()) {
      return true;
    }
    boolean admitted = admits(row, before, before + growth);
    budget.add(admitted ? -growth : 0);
    return admitted;
  }

  boolean hasRoom() {
    return budget.refusal(0, 1).isEmpty();
  }

  /** Runs what may change a wide key's size, which is known only afterwards. */
  void recount(KeyState state, Runnable change) {
    long before = bytes(state);
    change.run();
    budget.add(bytes(state) - before);
  }

  /** Why a key may not take a row with more features, if it may not. */
  Optional<String> refusal(KeyState state, RowProcessor next, List<String> added) {
    return budget.refusal(bytes(state), bytesAfter(state, next, 1, added, settings));
  }

  private long bytes(KeyState state) {
    return bytes(state, settings);
  }

  static long bytes(KeyState state, EngineSettings settings) {
    return bytesAfter(state, state.processor, 0, List.of(), settings);
  }

  /** What a key counts for, its learner included. One that holds nothing is not kept. */
  private static long bytesAfter(
      KeyState state,
      RowProcessor processor,
      int moreRows,
      List<String> added,
      EngineSettings settings) {
    if (processor.isWide() && settings.learns()) {
      return 200 + state.inputBytes + processor.bytesWithLearner();
    }
    int features = processor.features().size() + added.size();
    if (!settings.learns() || features == 0) {
      return state.inputBytes;
    }
    long rows = processor.judgedRows() + moreRows;
    return 200
        + state.inputBytes
        + state.nameBytes(processor.features())
        + FeatureNames.bytes(added)
        + RowProcessor.bytesAfter(rows, features, settings.learner())
        + FlagAdvisor.mostBytes(rows, features)
        + (settings.hasCounters() ? Counters.bytes(features) : 0);
  }

  private boolean admits(Parsed sample, long bytesBefore, long bytesAfter) {
    String refusal =
        bytesAfter == bytesBefore ? null : budget.grow(bytesBefore, bytesAfter).orElse(null);
    if (refusal != null) {
      out.reject(sample.reject(RejectionCause.TOO_LARGE, refusal));
      if (clock.now() >= nextNotice) {
        nextNotice = clock.now() + BETWEEN_NOTICES;
        out.notice(sample.key(), NoticeRecord.STATE_BUDGET, refusal);
      }
    }
    return refusal == null;
  }
}
