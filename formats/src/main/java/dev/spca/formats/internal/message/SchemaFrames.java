package dev.spca.formats.internal.message;

import dev.spca.formats.internal.sample.BadMessage;

/** Decodes messages that begin with the id of their schema in a registry. */
public interface SchemaFrames {

  /**
   * A message without its frame.
   *
   * @param value an array of one element, which is the decoded value
   */
  record Decoded(DecodingReport.Shape shape, Fields value) {}

  /** The frame is a 0 and a big-endian int32, or a 1 and a GUID of 16 bytes. */
  static int headerBytes(byte[] framed) {
    return framed[0] == 0 ? 5 : 17;
  }

  static boolean isFramed(byte[] bytes) {
    return bytes.length > 0
        && (bytes[0] == 0 || bytes[0] == 1)
        && bytes.length >= headerBytes(bytes);
  }

  /** Waits for the schema for as long as it takes. */
  Decoded decode(byte[] framed, JsonDecoder json) throws BadMessage;
}
