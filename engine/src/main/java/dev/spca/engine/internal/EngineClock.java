package dev.spca.engine.internal;

/** The two times that the {@link Engine} goes by, in milliseconds. */
public interface EngineClock {
  /** The time since the epoch. */
  long now();

  /**
   * For how long, in all, the job has been running with no rows waiting for it. Only this counts as
   * a key's silence: while the job is down or behind, the key's rows may be on their way.
   */
  default long caughtUpTime() {
    return now();
  }
}
