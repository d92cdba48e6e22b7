package dev.spca.batch.internal.protocol;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInput;
import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A broadcast, a reply, a post to neighbours or a saved state: a sequence of fields, read in the
 * order in which they were written. Arrays are shared and not copied, so neither the writer nor a
 * reader may change them.
 */
public final class Message {
  /** The reply of a site with nothing to add. */
  public static final Message EMPTY = new Message(List.of());

  private final List<Field> fields;

  Message(List<Field> fields) {
    this.fields = List.copyOf(fields);
  }

  public static MessageWriter writer() {
    return new MessageWriter();
  }

  public MessageReader reader() {
    return new MessageReader(fields);
  }

  List<Field> fields() {
    return fields;
  }

  public boolean isEmpty() {
    return fields.isEmpty();
  }

  /** Merges two replies, {@code left} being that of the earlier sites. Neither is changed. */
  public static Message combine(Message left, Message right) {
    if (left.isEmpty() || right.isEmpty()) {
      return left.isEmpty() ? right : left;
    }
    if (left.fields.size() != right.fields.size()) {
      throw new IllegalArgumentException(
          "replies of %d and %d fields".formatted(left.fields.size(), right.fields.size()));
    }
    return new Message(
        IntStream.range(0, left.fields.size())
            .mapToObj(i -> Field.combine(left.fields.get(i), right.fields.get(i)))
            .toList());
  }

  /** The number of bytes that {@link #writeTo} writes. */
  public long bytes() {
    return MessageFormat.size(this);
  }

  public void writeTo(DataOutput out) throws IOException {
    MessageFormat.write(this, out);
  }

  public static Message readFrom(DataInput in) throws IOException {
    return MessageFormat.read(in);
  }

  public byte[] toBytes() {
    ByteArrayOutputStream buffer = new ByteArrayOutputStream(Math.toIntExact(bytes()));
    try {
      writeTo(new DataOutputStream(buffer));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return buffer.toByteArray();
  }

  public static Message fromBytes(byte[] bytes) throws IOException {
    return readFrom(new DataInputStream(new ByteArrayInputStream(bytes)));
  }
}
