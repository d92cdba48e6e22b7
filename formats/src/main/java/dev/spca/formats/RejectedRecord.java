package dev.spca.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A sample that was set aside, and left its key's model untouched.
 *
 * @param reason what was wrong, in words
 * @param excerpt the sample's first bytes
 */
public record RejectedRecord(
    String key, long timestamp, RejectionCause cause, String reason, Origin origin, byte[] excerpt)
    implements OutputRecord {

  public RejectedRecord {
    excerpt = excerpt.clone();
  }

  @Override
  public byte[] excerpt() {
    return excerpt.clone();
  }

  /** The excerpt as UTF-8, with U+FFFD for bytes that are not text. */
  public String excerptText() {
    return new String(excerpt, UTF_8);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RejectedRecord that && Arrays.deepEquals(fields(), that.fields());
  }

  @Override
  public int hashCode() {
    return Arrays.deepHashCode(fields());
  }

  private Object[] fields() {
    return new Object[] {key, timestamp, cause, reason, origin, excerpt};
  }
}
