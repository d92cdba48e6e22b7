package dev.spca.cli.internal.local;

import java.time.Duration;

/** Says when it is time to show progress again. */
final class Pace {
  static final Duration EVERY = Duration.ofMillis(200);

  private long last = System.nanoTime();

  boolean isDue() {
    long now = System.nanoTime();
    boolean due = now - last >= EVERY.toNanos();
    last = due ? now : last;
    return due;
  }
}
