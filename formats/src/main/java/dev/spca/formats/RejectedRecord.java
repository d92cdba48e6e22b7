package dev.spca.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * A sample that was set aside, and left its key's model untouched.
 *
 * @param reason what was wrong, in words
 * @param excerpt the sample's first bytes
 */
public record RejectedRecord(
    String key, long timestamp, RejectionCause cause, String reason, Origin origin, byte[] excerpt)
    implements OutputRecord {

  /** The excerpt as UTF-8, with U+FFFD for bytes that are not text. */
  public String excerptText() {
    return new String(excerpt, UTF_8);
  }
}
