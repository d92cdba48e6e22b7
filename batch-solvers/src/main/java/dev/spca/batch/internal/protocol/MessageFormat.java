package dev.spca.batch.internal.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.batch.internal.protocol.Field.Items;
import dev.spca.batch.internal.protocol.Field.Nested;
import dev.spca.batch.internal.protocol.Field.Numbers;
import dev.spca.batch.internal.protocol.Field.Text;
import dev.spca.batch.internal.protocol.Field.Value;
import dev.spca.core.internal.linalg.Matrix;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The bytes of a message, big-endian. They may come from another program, so every length is
 * checked against the bytes that are left before anything is allocated for it.
 *
 * <pre>
 * message = version:byte · fields
 * fields  = count:int · (name:text · rule:byte · value)…
 * value   = 'N' · matrix | 'T' · text | 'L' · count:int · value… | 'M' · fields
 * matrix  = rows:int · columns:int · double…, column after column
 * text    = length:int · UTF-8
 * </pre>
 *
 * <p>This is version 2. The fields of {@link Version1} had positions and no names.
 */
final class MessageFormat {
  private static final int VERSION = 2;
  private static final int MAX_DEPTH = 32;
  private static final int MAX_NAME_LENGTH = 64;
  private static final int DOUBLES_AT_ONCE = 4096;
  private static final List<Merge.Rule> RULES = List.of(Merge.Rule.values());

  private final DataInput in;
  private long bytesLeft;

  private MessageFormat(DataInput in, long bytes) {
    this.in = in;
    bytesLeft = bytes;
  }

  static long size(Message message) {
    long size = 1 + Integer.BYTES;
    for (Map.Entry<String, Field> field : message.fields().entrySet()) {
      size += size(field.getKey()) + 1 + size(field.getValue().value());
    }
    return size;
  }

  private static long size(Value value) {
    if (value instanceof Numbers numbers) {
      return 1 + 2 * Integer.BYTES + (long) Double.BYTES * numbers.matrix().data().length;
    } else if (value instanceof Text text) {
      return 1 + size(text.text());
    } else if (value instanceof Items items) {
      return 1 + Integer.BYTES + items.items().stream().mapToLong(MessageFormat::size).sum();
    }
    return size(((Nested) value).message());
  }

  private static long size(String text) {
    return (long) Integer.BYTES + text.getBytes(UTF_8).length;
  }

  static void write(Message message, DataOutput out) throws IOException {
    out.writeByte(VERSION);
    writeFields(message, out);
  }

  private static void writeFields(Message message, DataOutput out) throws IOException {
    out.writeInt(message.fields().size());
    for (Map.Entry<String, Field> field : message.fields().entrySet()) {
      writeText(field.getKey(), out);
      out.writeByte(RULES.indexOf(field.getValue().rule()));
      writeValue(field.getValue().value(), out);
    }
  }

  private static void writeValue(Value value, DataOutput out) throws IOException {
    if (value instanceof Numbers numbers) {
      out.writeByte('N');
      writeMatrix(numbers.matrix(), out);
    } else if (value instanceof Text text) {
      out.writeByte('T');
      writeText(text.text(), out);
    } else if (value instanceof Items items) {
      out.writeByte('L');
      out.writeInt(items.items().size());
      for (Value item : items.items()) {
        writeValue(item, out);
      }
    } else if (value instanceof Nested nested) {
      out.writeByte('M');
      writeFields(nested.message(), out);
    }
  }

  private static void writeText(String text, DataOutput out) throws IOException {
    byte[] bytes = text.getBytes(UTF_8);
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  private static void writeMatrix(Matrix matrix, DataOutput out) throws IOException {
    out.writeInt(matrix.rows());
    out.writeInt(matrix.columns());
    double[] data = matrix.data();
    byte[] buffer = bufferFor(data);
    for (int from = 0; from < data.length; from += DOUBLES_AT_ONCE) {
      int count = Math.min(DOUBLES_AT_ONCE, data.length - from);
      ByteBuffer.wrap(buffer).asDoubleBuffer().put(data, from, count);
      out.write(buffer, 0, count * Double.BYTES);
    }
  }

  static Message read(DataInput in, long bytes) throws IOException {
    MessageFormat reader = new MessageFormat(in, Math.min(bytes, Integer.MAX_VALUE));
    int version = reader.tag();
    if (version != 1 && version != VERSION) {
      throw new IOException("expected a message of version 1 or 2, found " + version);
    }
    Message message = version == 1 ? Version1.read(reader, 0) : reader.fields(0);
    if (reader.bytesLeft > 0) {
      throw new IOException("expected the end of a message, found more bytes");
    }
    return message;
  }

  private Message fields(int depth) throws IOException {
    Map<String, Field> fields = new LinkedHashMap<>();
    for (int left = count(depth); left > 0; left--) {
      String name = text();
      int rule = tag();
      if (rule >= RULES.size() || fields.containsKey(name) || name.length() > MAX_NAME_LENGTH) {
        throw new IOException(
            "a field of a message is repeated, or has a long name or an unknown rule");
      }
      fields.put(name, new Field(RULES.get(rule), value(depth + 1)));
    }
    return new Message(fields);
  }

  private Value value(int depth) throws IOException {
    int kind = tag();
    return switch (kind) {
      case 'N' -> new Numbers(matrix());
      case 'T' -> new Text(text());
      case 'M' -> new Nested(fields(depth));
      case 'L' -> {
        List<Value> items = new ArrayList<>();
        for (int left = count(depth); left > 0; left--) {
          items.add(value(depth + 1));
        }
        yield new Items(items);
      }
      default -> throw new IOException("expected a kind of value, found byte " + kind);
    };
  }

  Matrix matrix() throws IOException {
    int rows = length();
    int columns = length();
    consume((long) rows * columns, Double.BYTES);
    double[] data = new double[rows * columns];
    byte[] buffer = bufferFor(data);
    for (int from = 0; from < data.length; from += DOUBLES_AT_ONCE) {
      int count = Math.min(DOUBLES_AT_ONCE, data.length - from);
      in.readFully(buffer, 0, count * Double.BYTES);
      ByteBuffer.wrap(buffer).asDoubleBuffer().get(data, from, count);
    }
    return new Matrix(rows, columns, data);
  }

  String text() throws IOException {
    int length = length();
    consume(length, 1);
    byte[] bytes = new byte[length];
    in.readFully(bytes);
    return new String(bytes, UTF_8);
  }

  int tag() throws IOException {
    consume(1, 1);
    return in.readUnsignedByte();
  }

  /** The number of values in a message or a list that lies inside {@code depth} others. */
  int count(int depth) throws IOException {
    if (depth > MAX_DEPTH) {
      throw new IOException("a message is nested more than " + MAX_DEPTH + " deep");
    }
    return length();
  }

  private int length() throws IOException {
    consume(1, Integer.BYTES);
    int length = in.readInt();
    if (length < 0) {
      throw new IOException("expected a length, found " + length);
    }
    return length;
  }

  private void consume(long count, int bytesEach) throws EOFException {
    if (count > bytesLeft / bytesEach) {
      throw new EOFException("a message is shorter than its content claims");
    }
    bytesLeft -= count * bytesEach;
  }

  private static byte[] bufferFor(double[] data) {
    return new byte[Double.BYTES * Math.min(DOUBLES_AT_ONCE, data.length)];
  }
}
