package dev.spca.formats.internal.assembly;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.formats.Origin;
import dev.spca.formats.internal.sample.Envelope;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * The fields that stored rows and sorted readings share, big-endian.
 *
 * <pre>
 * bytes    = length:int32 · elements
 * text     = UTF-8 bytes
 * envelope = key:text · source:text · partition:int32 · position:int64 · excerpt:bytes
 * </pre>
 */
final class Fields {
  private Fields() {}

  static void writeBytes(byte[] bytes, DataOutput out) throws IOException {
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  static byte[] readBytes(DataInput in) throws IOException {
    byte[] bytes = new byte[in.readInt()];
    in.readFully(bytes);
    return bytes;
  }

  static void writeText(String text, DataOutput out) throws IOException {
    writeBytes(text.getBytes(UTF_8), out);
  }

  static String readText(DataInput in) throws IOException {
    return new String(readBytes(in), UTF_8);
  }

  static void writeEnvelope(Envelope envelope, DataOutput out) throws IOException {
    writeText(envelope.key(), out);
    writeText(envelope.origin().source(), out);
    out.writeInt(envelope.origin().partition());
    out.writeLong(envelope.origin().position());
    writeBytes(envelope.excerpt(), out);
  }

  static Envelope readEnvelope(DataInput in) throws IOException {
    return new Envelope(
        readText(in), new Origin(readText(in), in.readInt(), in.readLong()), readBytes(in));
  }
}
