package dev.spca.formats.internal.assembly;

import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import dev.spca.formats.internal.sample.Intervals;
import java.util.ArrayList;
import java.util.List;

/**
 * How far one key's data has come, judged from its readings' times alone.
 *
 * <p>The time follows each reading that is near it. A reading further ahead may be misdated, so the
 * time jumps there only when a still later row follows, with no ordinary reading in between. Should
 * a wrong clock keep that up, the time returns once the readings carry on in the stretch that was
 * jumped over.
 */
final class KeyTime {
  /** Earlier than any reading, and far enough from the least long to take differences with. */
  private static final long NEVER = Long.MIN_VALUE / 4;

  /** A reading is near if it is at most this many usual steps ahead, beyond the lateness. */
  private static final int NEAR_STEPS = 2;

  /** The time returns only by more than this many intervals, and more than a minute. */
  private static final int FAR_INTERVALS = 100;

  private static final long MINUTE = 60_000;
  private static final int ROWS_TO_RETURN = 3;
  private static final int MAX_GAPS = 4;

  /** A stretch that the time jumped over, without its ends. No row in it has closed. */
  private record Gap(long after, long before) {}

  private final List<Gap> gaps = new ArrayList<>();
  private long now = NEVER;
  private long lastClosed = NEVER;
  private long lastStep;
  private long stepBefore;

  /** The time of a reading that is ahead, and waits for a later one to bear it out. */
  private long proposed = NEVER;

  /** The latest of the successive rows that late readings have had in a gap, and their number. */
  private long lastRowInGap = NEVER;

  private int rowsInGap;

  /** Takes in a reading's time, and returns false if its row is closed. */
  boolean admits(long time, Intervals intervals) {
    long row = intervals.rowOf(time);
    if (hasPassed(row, intervals) && !returnsTo(row)) {
      return false;
    }
    rowsInGap = 0;
    if (isAhead(row, intervals) && proposed != NEVER && row > intervals.rowOf(proposed)) {
      jump(intervals);
    }
    if (isAhead(row, intervals)) {
      proposed = time;
    } else {
      proposed = NEVER;
      advance(time, intervals);
    }
    return true;
  }

  /** Whether the row of this time takes no more readings. */
  boolean hasPassed(long row, Intervals intervals) {
    return row <= lastClosed || row + intervals.width() + intervals.lateness().toMillis() <= now;
  }

  /** Whether the row of this time is too far ahead for one reading to take the key there. */
  boolean isAhead(long row, Intervals intervals) {
    long step = Math.max(intervals.width(), Math.min(lastStep, stepBefore));
    return now == NEVER || row - now > intervals.lateness().toMillis() + NEAR_STEPS * step;
  }

  void closed(long row) {
    lastClosed = row;
  }

  /** The key's time, once some row has closed. */
  long now() {
    return Math.max(now, lastClosed);
  }

  private void advance(long time, Intervals intervals) {
    long step = intervals.rowOf(time) - intervals.rowOf(now);
    if (step > 0 && now != NEVER) {
      stepBefore = lastStep;
      lastStep = step;
    }
    now = Math.max(now, time);
  }

  private void jump(Intervals intervals) {
    long far = Math.max(MINUTE, FAR_INTERVALS * intervals.width());
    Gap gap = new Gap(now(), proposed - intervals.lateness().toMillis() - far);
    if (gap.after() < gap.before()) {
      if (gaps.size() == MAX_GAPS) {
        gaps.remove(0);
      }
      gaps.add(gap);
    }
    advance(proposed, intervals);
  }

  /** Counts a late reading's row, and goes back to it if the key's readings carry on from there. */
  private boolean returnsTo(long row) {
    int gap = 0;
    while (gap < gaps.size() && !(gaps.get(gap).after() < row && row < gaps.get(gap).before())) {
      gap++;
    }
    if (gap == gaps.size()) {
      return false;
    }
    if (rowsInGap == 0 || row != lastRowInGap) {
      rowsInGap = row > lastRowInGap ? rowsInGap + 1 : 1;
      lastRowInGap = row;
    }
    if (rowsInGap < ROWS_TO_RETURN) {
      return false;
    }
    gaps.subList(gap, gaps.size()).clear();
    now = row;
    lastClosed = row - 1;
    lastStep = 0;
    return true;
  }

  /**
   * {@code now · lastClosed · lastStep · stepBefore · proposed · lastRowInGap}, each an int64, and
   * {@code rowsInGap:int32 · gaps:int32 · (after:int64 · before:int64)…}
   */
  void writeTo(StateWriter out) {
    for (long field : new long[] {now, lastClosed, lastStep, stepBefore, proposed, lastRowInGap}) {
      out.count(field);
    }
    out.integer(rowsInGap);
    out.integer(gaps.size());
    for (Gap gap : gaps) {
      out.count(gap.after());
      out.count(gap.before());
    }
  }

  static KeyTime readFrom(StateReader in) {
    KeyTime time = new KeyTime();
    time.now = in.count();
    time.lastClosed = in.count();
    time.lastStep = in.count();
    time.stepBefore = in.count();
    time.proposed = in.count();
    time.lastRowInGap = in.count();
    time.rowsInGap = in.integer();
    for (int left = in.integer(); left > 0; left--) {
      time.gaps.add(new Gap(in.count(), in.count()));
    }
    return time;
  }
}
