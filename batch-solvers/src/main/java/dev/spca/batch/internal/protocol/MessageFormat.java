package dev.spca.batch.internal.protocol;

import dev.spca.core.internal.linalg.Matrix;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/**
 * The bytes of a message, big-endian.
 *
 * <pre>
 * message = version:byte · count:int · field…
 * field   = 'S' · matrix | 'C' · matrix | 'W' · count:int · word… | 'M' · message
 * matrix  = rows:int · columns:int · double…, column after column
 * word    = length:int · UTF-8
 * </pre>
 */
final class MessageFormat {
  private static final int VERSION = 1;
  private static final int DOUBLES_AT_ONCE = 4096;

  private MessageFormat() {}

  static long size(Message message) {
    long size = 1 + Integer.BYTES;
    for (Field field : message.fields()) {
      size++;
      if (field instanceof Field.Sum sum) {
        size += size(sum.matrix());
      } else if (field instanceof Field.Columns columns) {
        size += size(columns.matrix());
      } else if (field instanceof Field.Words words) {
        size += Integer.BYTES;
        for (String word : words.words()) {
          size += Integer.BYTES + word.getBytes(StandardCharsets.UTF_8).length;
        }
      } else if (field instanceof Field.Nested nested) {
        size += size(nested.message());
      }
    }
    return size;
  }

  private static long size(Matrix matrix) {
    return 2 * Integer.BYTES + (long) Double.BYTES * matrix.data().length;
  }

  static void write(Message message, DataOutput out) throws IOException {
    out.writeByte(VERSION);
    out.writeInt(message.fields().size());
    for (Field field : message.fields()) {
      if (field instanceof Field.Sum sum) {
        out.writeByte('S');
        write(sum.matrix(), out);
      } else if (field instanceof Field.Columns columns) {
        out.writeByte('C');
        write(columns.matrix(), out);
      } else if (field instanceof Field.Words words) {
        out.writeByte('W');
        out.writeInt(words.words().size());
        for (String word : words.words()) {
          byte[] bytes = word.getBytes(StandardCharsets.UTF_8);
          out.writeInt(bytes.length);
          out.write(bytes);
        }
      } else if (field instanceof Field.Nested nested) {
        out.writeByte('M');
        write(nested.message(), out);
      }
    }
  }

  private static void write(Matrix matrix, DataOutput out) throws IOException {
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

  static Message read(DataInput in) throws IOException {
    int version = in.readUnsignedByte();
    if (version != VERSION) {
      throw new IOException("expected a message of version " + VERSION + ", found " + version);
    }
    List<Field> fields = new ArrayList<>();
    for (int left = length(in); left > 0; left--) {
      int kind = in.readUnsignedByte();
      fields.add(
          switch (kind) {
            case 'S' -> new Field.Sum(matrix(in));
            case 'C' -> new Field.Columns(matrix(in));
            case 'W' -> new Field.Words(words(in));
            case 'M' -> new Field.Nested(read(in));
            default -> throw new IOException("expected a kind of field, found byte " + kind);
          });
    }
    return new Message(fields);
  }

  private static Matrix matrix(DataInput in) throws IOException {
    Matrix matrix = Matrix.zeros(length(in), length(in));
    double[] data = matrix.data();
    byte[] buffer = bufferFor(data);
    for (int from = 0; from < data.length; from += DOUBLES_AT_ONCE) {
      int count = Math.min(DOUBLES_AT_ONCE, data.length - from);
      in.readFully(buffer, 0, count * Double.BYTES);
      ByteBuffer.wrap(buffer).asDoubleBuffer().get(data, from, count);
    }
    return matrix;
  }

  private static List<String> words(DataInput in) throws IOException {
    List<String> words = new ArrayList<>();
    for (int left = length(in); left > 0; left--) {
      byte[] bytes = new byte[length(in)];
      in.readFully(bytes);
      words.add(new String(bytes, StandardCharsets.UTF_8));
    }
    return List.copyOf(words);
  }

  private static int length(DataInput in) throws IOException {
    int length = in.readInt();
    if (length < 0) {
      throw new IOException("expected a length, found " + length);
    }
    return length;
  }

  private static byte[] bufferFor(double[] data) {
    return new byte[Double.BYTES * Math.min(DOUBLES_AT_ONCE, data.length)];
  }
}
