package dev.spca.testkit.internal.cluster;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeoutException;

/** Waits for other processes, by polling. */
public final class Wait {
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private Wait() {}

  public static void until(String what, Callable<Boolean> condition) throws Exception {
    until(what, Duration.ofMillis(100), condition);
  }

  /** An exception from the condition ends the wait at once. */
  public static void until(String what, Duration every, Callable<Boolean> condition)
      throws Exception {
    Instant deadline = Instant.now().plus(PATIENCE);
    while (!condition.call()) {
      if (Instant.now().isAfter(deadline)) {
        throw new TimeoutException("waited " + PATIENCE.toMinutes() + " minutes for " + what);
      }
      Thread.sleep(every.toMillis());
    }
  }
}
