package dev.spca.kafka.internal.sites;

import java.security.SecureRandom;
import java.util.List;
import java.util.stream.Stream;

/**
 * Which of the records in a fit's topics count. Each start of the centre is an attempt with a
 * random id, which every frame carries. An attempt that resumes from a checkpoint takes over the
 * rounds before it from the attempts that made them, and asks all later rounds anew.
 *
 * @param offset where the fit begins in the centre's topic
 */
record History(long offset, List<Attempt> attempts) {
  private static final SecureRandom RANDOM = new SecureRandom();

  record Attempt(long id, long firstRound) {}

  History {
    if (offset < 0 || attempts.isEmpty()) {
      throw new IllegalArgumentException("a fit's history has no beginning");
    }
  }

  /** An id that a message's numbers hold exactly. */
  static long randomId() {
    return RANDOM.nextLong(1, 1L << 53);
  }

  static History begin(long offset) {
    return new History(offset, List.of(new Attempt(randomId(), 0)));
  }

  History resumeAt(long round) {
    return new History(
        offset,
        Stream.concat(attempts.stream(), Stream.of(new Attempt(randomId(), round))).toList());
  }

  /** The id of the whole fit, which is that of its first attempt. */
  long fit() {
    return attempts.get(0).id;
  }

  long current() {
    return attempts.get(attempts.size() - 1).id;
  }

  /** Whether a round that an attempt asked is part of the fit. */
  boolean includes(long attempt, long round) {
    return attempts.stream()
        .filter(each -> each.firstRound <= round)
        .reduce((earlier, later) -> later)
        .filter(each -> each.id == attempt)
        .isPresent();
  }
}
