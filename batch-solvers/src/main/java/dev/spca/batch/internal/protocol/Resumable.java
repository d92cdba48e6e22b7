package dev.spca.batch.internal.protocol;

/** One side of a protocol, whose state between two rounds can move to a new object. */
public interface Resumable {
  /** The state, which later steps leave unchanged. It holds none of a site's rows. */
  default Message save() {
    return Message.EMPTY;
  }

  /** Makes a new object continue, bit for bit, as the one that was saved would have. */
  default void restore(Message state) {}
}
