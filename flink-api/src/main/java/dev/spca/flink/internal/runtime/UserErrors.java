package dev.spca.flink.internal.runtime;

import dev.spca.core.InvalidInputException;
import java.util.Optional;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.util.ExceptionUtils;

/** Carries a user's mistake out of a running job. */
public final class UserErrors {
  private UserErrors() {}

  /** A failure that Flink does not restart from, since it would only happen again. */
  public static SuppressRestartsException fatal(String message) {
    return fatal(new InvalidInputException(message));
  }

  public static SuppressRestartsException fatal(InvalidInputException mistake) {
    return new SuppressRestartsException(mistake);
  }

  /** What lies at the bottom of a failure's chain of causes. */
  public static Throwable rootCause(Throwable failure) {
    Throwable cause = failure;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    return cause;
  }

  /** The mistake behind a failure, if that is what it was. */
  public static Optional<InvalidInputException> behind(Throwable failure) {
    return ExceptionUtils.findSerializedThrowable(
        failure, InvalidInputException.class, UserErrors.class.getClassLoader());
  }
}
