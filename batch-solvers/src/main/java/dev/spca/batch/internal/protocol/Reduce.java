package dev.spca.batch.internal.protocol;

import java.util.List;
import java.util.function.IntFunction;

/**
 * The order in which replies are added: from left to right within each group of {@link #FAN_IN}
 * sites, then likewise over those groups, and so on. Floating-point sums depend on their order, so
 * every driver keeps to this one.
 */
public final class Reduce {
  public static final int FAN_IN = 8;

  private Reduce() {}

  /** Merges one reply from each site, given in the order of the sites. */
  public static Message all(List<Message> replies) {
    return tree(replies.size(), replies::get);
  }

  /** The same, asking for each reply in turn and holding only one partial sum for each level. */
  public static Message tree(int sites, IntFunction<Message> reply) {
    int span = 1;
    while (span < sites) {
      span *= FAN_IN;
    }
    return group(0, span, sites, reply);
  }

  private static Message group(int first, int span, int sites, IntFunction<Message> reply) {
    if (span == 1) {
      return reply.apply(first);
    }
    Message sum = Message.EMPTY;
    for (int from = first; from < Math.min(sites, first + span); from += span / FAN_IN) {
      sum = Message.combine(sum, group(from, span / FAN_IN, sites, reply));
    }
    return sum;
  }
}
