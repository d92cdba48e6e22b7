package dev.spca.formats.internal.message;

import dev.spca.formats.internal.sample.BadMessage;

/** Decodes a message whose schema is in a registry. */
record FramedDecoder(SchemaFrames frames, JsonDecoder json) implements Decoder {
  @Override
  public boolean decode(byte[] record, Output out) throws BadMessage {
    if (!SchemaFrames.isFramed(record)) {
      return false;
    }
    SchemaFrames.Decoded decoded = frames.decode(record, json);
    Fields message = decoded.value().child(0);
    if (message == null) {
      throw BadMessage.malformed("the message is a single value, not a record or an array");
    }
    out.document(decoded.shape(), message);
    return true;
  }
}
