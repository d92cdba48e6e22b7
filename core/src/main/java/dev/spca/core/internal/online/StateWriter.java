package dev.spca.core.internal.online;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.internal.fps.WarmStart;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.model.FeatureNames;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Writes stored state, little-endian. Each class that is stored draws its own part of the payload.
 *
 * <pre>
 * state     = version:int32 · payload · crc32c:int32, of all before it
 * x[]       = length:int32 · elements
 * text      = UTF-8 bytes[]
 * names     = −count:int32 for x1, x2, …, or else text[]
 * matrix    = rows:int32 · columns:int32 · float64[], column by column
 * triangle  = size:int32 · float64[]
 * warmStart = present:int8 · features[] · weights[] · matrix · triangle · step
 * </pre>
 *
 * <table>
 *   <caption>Format versions</caption>
 *   <tr><td>1<td>The first.
 *   <tr><td>2<td>A learner ends with its {@link LastFit}, its moments with the shares that late
 *       features have missed, a row processor with its failures and the number of its first
 *       features, and a model with its noise flags, kept variance and spectrum. A row processor also counts the spikes that it has pulled in, and its monitor ends with the {@link IncidentLayout incidents}.
 * </table>
 */
final class StateWriter {
  static final int VERSION = 2;

  /** The longest array that Java makes. */
  private static final long MAX_BYTES = Integer.MAX_VALUE - 8;

  private ByteBuffer buffer;

  StateWriter(long expectedBytes) {
    buffer = ByteBuffer.allocate(capacity(expectedBytes)).order(ByteOrder.LITTLE_ENDIAN);
    room(Integer.BYTES).putInt(VERSION);
  }

  byte[] finish() {
    CRC32C checksum = new CRC32C();
    checksum.update(buffer.array(), 0, buffer.position());
    integer((int) checksum.getValue());
    return Arrays.copyOf(buffer.array(), buffer.position());
  }

  StateWriter flag(boolean value) {
    room(1).put((byte) (value ? 1 : 0));
    return this;
  }

  StateWriter integer(int value) {
    room(Integer.BYTES).putInt(value);
    return this;
  }

  StateWriter count(long value) {
    room(Long.BYTES).putLong(value);
    return this;
  }

  StateWriter number(double value) {
    room(Double.BYTES).putDouble(value);
    return this;
  }

  /** NaN stands for none. */
  StateWriter optional(OptionalDouble value) {
    return number(value.orElse(Double.NaN));
  }

  StateWriter integers(int[] values) {
    integer(values.length);
    for (int value : values) {
      integer(value);
    }
    return this;
  }

  StateWriter doubles(double[] values) {
    return doubles(values, values.length);
  }

  StateWriter doubles(double[] values, int length) {
    integer(length);
    if (length > 0) {
      int bytes = Math.multiplyExact(length, Double.BYTES);
      room(bytes).asDoubleBuffer().put(values, 0, length);
      buffer.position(buffer.position() + bytes);
    }
    return this;
  }

  StateWriter text(String value) {
    return bytes(value.getBytes(UTF_8));
  }

  StateWriter bytes(byte[] bytes) {
    integer(bytes.length);
    room(bytes.length).put(bytes);
    return this;
  }

  StateWriter texts(List<String> values) {
    integer(values.size());
    values.forEach(this::text);
    return this;
  }

  StateWriter names(List<String> names) {
    return names.equals(FeatureNames.positional(names.size()))
        ? integer(-names.size())
        : texts(names);
  }

  StateWriter matrix(Matrix matrix) {
    return integer(matrix.rows()).integer(matrix.columns()).doubles(matrix.data());
  }

  StateWriter triangle(PackedSymmetric triangle) {
    return integer(triangle.size()).doubles(triangle.data());
  }

  StateWriter warmStart(@Nullable WarmStart start) {
    flag(start != null);
    return start == null
        ? this
        : integers(start.features())
            .doubles(start.point().values())
            .matrix(start.point().vectors())
            .triangle(start.dual())
            .number(start.step());
  }

  /** With room to spare, since growing copies all that has been written. */
  static int capacity(long bytes) {
    return (int) Math.min(MAX_BYTES, bytes + bytes / 8 + 256);
  }

  private ByteBuffer room(int bytes) {
    if (buffer.remaining() < bytes) {
      long needed = (long) buffer.position() + bytes;
      if (needed > MAX_BYTES) {
        throw new IllegalStateException("a key's state of over 2 GiB cannot be stored");
      }
      buffer =
          ByteBuffer.allocate(capacity(needed)).order(ByteOrder.LITTLE_ENDIAN).put(buffer.flip());
    }
    return buffer;
  }
}
