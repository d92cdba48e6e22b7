package dev.spca.formats.internal.sample;

import dev.spca.formats.Origin;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.RejectionCause;

/** A record that cannot be learned from, and why, in words for the user. */
public record Rejection(
    String key, RejectionCause cause, String reason, Origin origin, byte[] excerpt)
    implements Parsed {

  /** This rejection as it is published. */
  public RejectedRecord toRecord(long timestamp) {
    return new RejectedRecord(key, timestamp, cause, reason, origin, excerpt);
  }
}
