package dev.spca.formats.internal.sample;

import dev.spca.formats.Origin;
import dev.spca.formats.RejectionCause;

/** What one line or one Kafka record turned out to be. */
public sealed interface Parsed permits Sample, RawSample, Rejection, Notice, Command {
  /** The key of rows that have none. */
  String DEFAULT_KEY = "default";

  /** How many of a record's first bytes are kept to show in a rejection. */
  int EXCERPT_BYTES = 120;

  String key();

  Origin origin();

  /** The record's first bytes, at most {@link #EXCERPT_BYTES}. */
  byte[] excerpt();

  /** This record, set aside. */
  default Rejection reject(RejectionCause cause, String reason) {
    return new Rejection(key(), cause, reason, origin(), excerpt());
  }

  /** Roughly the heap that this takes. */
  default long bytes() {
    return 200
        + excerpt().length
        + (this instanceof Sample sample ? 8L * sample.values().length : 200);
  }
}
