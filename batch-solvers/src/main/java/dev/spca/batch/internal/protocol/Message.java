package dev.spca.batch.internal.protocol;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInput;
import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A broadcast, a reply, a post to neighbours or a saved state, as named fields. Each kind of
 * message is declared as a record, whose components are the fields: {@link #of} makes the message,
 * and {@link #as} reads it. Renaming a component of a saved record therefore changes the stored
 * format.
 *
 * <p>Arrays are shared and not copied, so neither the writer nor a reader may change them.
 */
public final class Message {
  /** The reply of a site with nothing to add. */
  public static final Message EMPTY = new Message(Map.of());

  /** The most numbers that fit in a message, which must stay below 2 GiB. */
  public static final long MAX_NUMBERS = 260_000_000;

  private final Map<String, Field> fields;

  Message(Map<String, Field> fields) {
    this.fields = fields;
  }

  /** The message that holds a record. {@link RecordCodec} lists the types that it may contain. */
  public static Message of(Record content) {
    return RecordCodec.encode(content);
  }

  /**
   * Reads the fields that a record declares, and ignores any others.
   *
   * @throws IllegalArgumentException naming a field that is missing or of another type
   */
  public <R extends Record> R as(Class<R> type) {
    return RecordCodec.decode(this, type);
  }

  Map<String, Field> fields() {
    return fields;
  }

  public boolean isEmpty() {
    return fields.isEmpty();
  }

  /** Whether the message has a field of this name. */
  public boolean has(String field) {
    return fields.containsKey(field);
  }

  /** Every field that holds numbers or text, at any depth. */
  public List<Shape> shapes() {
    return Shape.allOf(this);
  }

  /** Merges two replies, {@code left} being that of the earlier sites. Neither is changed. */
  public static Message combine(Message left, Message right) {
    if (left.isEmpty() || right.isEmpty()) {
      return left.isEmpty() ? right : left;
    }
    Map<String, Field> merged = new LinkedHashMap<>(left.fields);
    right.fields.forEach((name, field) -> merged.merge(name, field, Field::merge));
    return new Message(merged);
  }

  /** The number of bytes that {@link #writeTo} writes. */
  public long bytes() {
    return MessageFormat.size(this);
  }

  public void writeTo(DataOutput out) throws IOException {
    MessageFormat.write(this, out);
  }

  /** Reads a message of exactly {@code bytes} bytes, and trusts no length inside it. */
  public static Message readFrom(DataInput in, long bytes) throws IOException {
    return MessageFormat.read(in, bytes);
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
    return readFrom(new DataInputStream(new ByteArrayInputStream(bytes)), bytes.length);
  }
}
