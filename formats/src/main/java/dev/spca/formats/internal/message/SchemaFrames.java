package dev.spca.formats.internal.message;

import dev.spca.formats.internal.sample.BadMessage;

/** Decodes messages that begin with a zero byte and the id of their schema in a registry. */
public interface SchemaFrames {
  /** The zero byte and the id, which is a big-endian int32. */
  int HEADER_BYTES = 5;

  /**
   * A message without its frame.
   *
   * @param value an array of one element, which is the decoded value
   */
  record Decoded(DecodingReport.Shape shape, Fields value) {}

  static boolean isFramed(byte[] bytes) {
    return bytes.length >= HEADER_BYTES && bytes[0] == 0;
  }

  /** Waits for the schema for as long as it takes. */
  Decoded decode(byte[] framed, JsonDecoder json) throws BadMessage;
}
