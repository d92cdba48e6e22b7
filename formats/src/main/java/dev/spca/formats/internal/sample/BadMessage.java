package dev.spca.formats.internal.sample;

import dev.spca.formats.RejectionCause;

/** Why a message gives no sample, in words for the user. It becomes a rejection. */
public final class BadMessage extends Exception {
  private static final long serialVersionUID = 1L;

  private final RejectionCause rejectionCause;
  private final String reason;

  public BadMessage(RejectionCause rejectionCause, String reason) {
    super(reason, null, false, false);
    this.rejectionCause = rejectionCause;
    this.reason = reason;
  }

  public static BadMessage malformed(String reason) {
    return new BadMessage(RejectionCause.MALFORMED, reason);
  }

  public static BadMessage tooLarge(String reason) {
    return new BadMessage(RejectionCause.TOO_LARGE, reason);
  }

  public Rejection rejecting(Envelope envelope) {
    return envelope.reject(rejectionCause, reason);
  }
}
