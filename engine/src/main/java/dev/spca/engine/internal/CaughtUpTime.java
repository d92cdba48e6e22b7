package dev.spca.engine.internal;

/** Adds up the time for which an input has been read to its end, from the input's own reports. */
public final class CaughtUpTime {
  /** Reports further apart than this mean that the job was behind in between. */
  public static final long LONGEST_STEP = 1000;

  private final long longestStep;
  private long total;
  private long lastReport = Long.MAX_VALUE;

  /** Carries on from an earlier run's total. The time since that run ended does not count. */
  public CaughtUpTime(long total) {
    this(total, LONGEST_STEP);
  }

  /** For reports that may be further apart, as those of event time are. */
  public CaughtUpTime(long total, long longestStep) {
    this.total = total;
    this.longestStep = longestStep;
  }

  /** Every row that was sent before this time has now been taken. */
  public void report(long time) {
    total += time > lastReport ? Math.min(longestStep, time - lastReport) : 0;
    lastReport = time;
  }

  public long total() {
    return total;
  }
}
