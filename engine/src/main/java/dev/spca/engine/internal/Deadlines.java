package dev.spca.engine.internal;

/** When a key's waiting rows are published and when it expires. */
record Deadlines(EngineSettings settings, EngineClock clock) {
  boolean hasExpired(KeyState state) {
    return !settings.expireAfter().isZero() && untilExpiry(state) <= 0;
  }

  /** When the rows that wait get an estimate of their own. */
  long idle(KeyState state) {
    return state.waitingSince == KeyState.NEVER || settings.emitIdle().isZero()
        ? KeyState.NEVER
        : state.waitingSince + settings.emitIdle().toMillis();
  }

  /** The latest time at which the key's timer may fire. */
  long next(KeyState state) {
    if (settings.expireAfter().isZero()) {
      return idle(state);
    }
    // Caught-up time runs no faster than the clock, so the key cannot expire any sooner.
    return Math.min(
        idle(state), clock.now() + Math.max(CaughtUpTime.LONGEST_STEP, untilExpiry(state)));
  }

  /** Caught-up time moves in steps, and the key's last row may have come at the end of one. */
  private long untilExpiry(KeyState state) {
    long silence = Math.max(0, clock.caughtUpTime() - state.lastSeen);
    return settings.expireAfter().toMillis() + CaughtUpTime.LONGEST_STEP - silence;
  }
}
