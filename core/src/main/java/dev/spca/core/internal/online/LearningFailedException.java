package dev.spca.core.internal.online;

/**
 * The mathematics failed on a stream's rows. The stream is in order again: it has its last good
 * model, and takes further rows.
 */
public final class LearningFailedException extends ArithmeticException {
  private static final long serialVersionUID = 1L;

  LearningFailedException(RuntimeException cause, String consequence) {
    super("the computation failed (" + cause + "); " + consequence);
    initCause(cause);
  }
}
