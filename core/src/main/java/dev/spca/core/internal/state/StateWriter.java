package dev.spca.core.internal.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.internal.fps.WarmStart;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.model.FeatureNames;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Writes stored state, little-endian. Each class that is stored draws its own part of the payload.
 *
 * <pre>
 * state     = version:int32 · payload · crc32c:int32, of all before it
 * section   = name:text · version:int32 · length:int32 · fields · sections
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
 *   <tr><td>2<td>A learner ends with its last fit, its moments with the shares that late features
 *       have missed, a row processor with its failures and the numbers of its first features and its
 *       spikes, a monitor with its incidents, and a model with its noise flags, kept variance and
 *       spectrum.
 *   <tr><td>3<td>Each part is a {@link Section}. Before, the parts followed one another without
 *       names.
 * </table>
 */
public final class StateWriter {
  public static final int VERSION = 3;

  /** The longest array that Java makes. */
  private static final long MAX_BYTES = Integer.MAX_VALUE - 8;

  private ByteBuffer buffer;

  public StateWriter(long expectedBytes) {
    buffer = ByteBuffer.allocate(capacity(expectedBytes)).order(ByteOrder.LITTLE_ENDIAN);
    room(Integer.BYTES).putInt(VERSION);
  }

  public byte[] finish() {
    CRC32C checksum = new CRC32C();
    checksum.update(buffer.array(), 0, buffer.position());
    integer((int) checksum.getValue());
    return Arrays.copyOf(buffer.array(), buffer.position());
  }

  /** Writes a part under its name. */
  public StateWriter section(Section section, Consumer<StateWriter> part) {
    text(section.name()).integer(section.version()).integer(0);
    int start = buffer.position();
    part.accept(this);
    buffer.putInt(start - Integer.BYTES, buffer.position() - start);
    return this;
  }

  /** The same for a part that a key may not have. Only other sections may follow it. */
  public <T> StateWriter optionalSection(
      Section section, @Nullable T part, BiConsumer<T, StateWriter> layout) {
    return part == null ? this : section(section, out -> layout.accept(part, out));
  }

  /** A reader of what has been written, with which a part can be copied. */
  public StateReader reader() {
    return new StateReader(finish());
  }

  public StateWriter flag(boolean value) {
    room(1).put((byte) (value ? 1 : 0));
    return this;
  }

  public StateWriter small(byte value) {
    room(1).put(value);
    return this;
  }

  public StateWriter integer(int value) {
    room(Integer.BYTES).putInt(value);
    return this;
  }

  public StateWriter count(long value) {
    room(Long.BYTES).putLong(value);
    return this;
  }

  public StateWriter number(double value) {
    room(Double.BYTES).putDouble(value);
    return this;
  }

  /** NaN stands for none. */
  public StateWriter optional(OptionalDouble value) {
    return number(value.orElse(Double.NaN));
  }

  public StateWriter integers(int[] values) {
    integer(values.length);
    for (int value : values) {
      integer(value);
    }
    return this;
  }

  public StateWriter doubles(double[] values) {
    return doubles(values, values.length);
  }

  public StateWriter doubles(double[] values, int length) {
    integer(length);
    if (length > 0) {
      int bytes = Math.multiplyExact(length, Double.BYTES);
      room(bytes).asDoubleBuffer().put(values, 0, length);
      buffer.position(buffer.position() + bytes);
    }
    return this;
  }

  public StateWriter text(String value) {
    return bytes(value.getBytes(UTF_8));
  }

  public StateWriter bytes(byte[] bytes) {
    integer(bytes.length);
    room(bytes.length).put(bytes);
    return this;
  }

  public StateWriter texts(List<String> values) {
    integer(values.size());
    values.forEach(this::text);
    return this;
  }

  public StateWriter weights(Map<String, Double> byName) {
    integer(byName.size());
    byName.forEach((name, weight) -> text(name).number(weight));
    return this;
  }

  public StateWriter names(List<String> names) {
    return names.equals(FeatureNames.positional(names.size()))
        ? integer(-names.size())
        : texts(names);
  }

  public StateWriter matrix(Matrix matrix) {
    return integer(matrix.rows()).integer(matrix.columns()).doubles(matrix.data());
  }

  public StateWriter triangle(PackedSymmetric triangle) {
    return integer(triangle.size()).doubles(triangle.data());
  }

  public StateWriter warmStart(@Nullable WarmStart start) {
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
