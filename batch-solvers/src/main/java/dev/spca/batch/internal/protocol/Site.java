package dev.spca.batch.internal.protocol;

import java.util.List;
import java.util.Optional;

/** The side of a protocol that holds data. It may hold native memory until it is closed. */
public interface Site extends Resumable, AutoCloseable {
  /** What a site sends in one round: to the centre, and perhaps to each of its neighbours. */
  record Reply(Message toCentre, Optional<Message> toNeighbours) {
    /** The reply of a site with nothing to add. */
    public static final Reply NONE = new Reply(Message.EMPTY, Optional.empty());

    public static Reply of(Record toCentre) {
      return new Reply(Message.of(toCentre), Optional.empty());
    }
  }

  /**
   * Answers a broadcast.
   *
   * @param inbox what the neighbours posted in the previous round, in the order of their indices.
   *     In any round either every site posts or none does.
   */
  Reply step(Message broadcast, List<Message> inbox);

  @Override
  default void close() {}
}
