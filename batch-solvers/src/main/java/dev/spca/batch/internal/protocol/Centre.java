package dev.spca.batch.internal.protocol;

/** The side of a protocol that sees only the sum of the sites' replies, and ends with an R. */
public interface Centre<R> extends Resumable, AutoCloseable {
  /** The first broadcast. A restored centre is not started again. */
  Message start();

  /** Takes the sites' replies to the last broadcast, merged by {@link Reduce}. */
  Outcome<R> step(Message sum);

  /** Frees the native memory that it may hold between steps. */
  @Override
  default void close() {}
}
