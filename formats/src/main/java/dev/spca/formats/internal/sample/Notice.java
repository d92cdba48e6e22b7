package dev.spca.formats.internal.sample;

import dev.spca.formats.NoticeRecord;
import dev.spca.formats.Origin;

/**
 * Something to say about a topic's records, which travels with them. Files have none.
 *
 * @param kind as in {@link NoticeRecord}
 * @param subject the same for notices that are to be published only once, whichever task sent them
 * @param origin the record that gave rise to it
 */
public record Notice(String kind, String subject, String message, Origin origin) implements Parsed {
  /** The topic's name, since it is about no one key. */
  @Override
  public String key() {
    return origin.source();
  }

  @Override
  public byte[] excerpt() {
    return new byte[0];
  }
}
