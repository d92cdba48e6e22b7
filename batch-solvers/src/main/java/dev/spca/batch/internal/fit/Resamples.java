package dev.spca.batch.internal.fit;

import dev.spca.batch.internal.protocol.Message;
import java.util.List;

/**
 * The broadcast of a round in which several resamples take a step side by side.
 *
 * @param first the number of the first of them, counted from 0
 * @param components how many the fit of all rows has
 * @param resamples the broadcast of each; an empty one for a fit that has ended
 */
record Resamples(int first, int components, List<Message> resamples) {
  /** A reply, or a post, of each. */
  record Replies(List<Message> each) {}

  static boolean is(Message broadcast) {
    return broadcast.has("resamples");
  }
}
