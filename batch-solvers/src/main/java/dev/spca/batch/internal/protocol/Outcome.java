package dev.spca.batch.internal.protocol;

import java.util.List;

/** What a centre makes of a round: the next broadcast, or the result. */
public sealed interface Outcome<R> {
  /**
   * The solver's rounds that this step completed: none in a round of bookkeeping, and several where
   * the centre iterates on its own.
   */
  List<Round> progress();

  /** The fit goes on. */
  record Next<R>(Message broadcast, List<Round> progress) implements Outcome<R> {}

  /** The fit has ended. */
  record Done<R>(R result, List<Round> progress) implements Outcome<R> {}

  static <R> Outcome<R> next(Message broadcast, Round... progress) {
    return new Next<>(broadcast, List.of(progress));
  }

  static <R> Outcome<R> done(R result, Round... progress) {
    return new Done<>(result, List.of(progress));
  }
}
