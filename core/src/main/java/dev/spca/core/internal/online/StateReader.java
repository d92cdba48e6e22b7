package dev.spca.core.internal.online;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.fps.WarmStart;
import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.model.FeatureNames;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Reads what {@link StateWriter} wrote, having checked its checksum and its version. */
final class StateReader {
  private final ByteBuffer buffer;
  private final int version;

  StateReader(byte[] bytes) {
    buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    int end = bytes.length - Integer.BYTES;
    CRC32C checksum = new CRC32C();
    checksum.update(bytes, 0, Math.max(0, end));
    if (end < Integer.BYTES || buffer.getInt(end) != (int) checksum.getValue()) {
      throw new DamagedStateException();
    }
    version = buffer.getInt();
    if (version < 1 || version > StateWriter.VERSION) {
      throw new InvalidInputException(
          "expected state of format version %d or lower, found %d; it was written by a later release"
              .formatted(StateWriter.VERSION, version));
    }
  }

  /** The format version, for the parts that earlier ones lack. */
  int version() {
    return version;
  }

  boolean flag() {
    return buffer.get() != 0;
  }

  int integer() {
    return buffer.getInt();
  }

  long count() {
    return buffer.getLong();
  }

  double number() {
    return buffer.getDouble();
  }

  OptionalDouble optional() {
    double value = number();
    return Double.isNaN(value) ? OptionalDouble.empty() : OptionalDouble.of(value);
  }

  int[] integers() {
    int[] values = new int[integer()];
    Arrays.setAll(values, i -> integer());
    return values;
  }

  double[] doubles() {
    double[] values = new double[integer()];
    if (values.length > 0) {
      buffer.asDoubleBuffer().get(values);
      buffer.position(buffer.position() + values.length * Double.BYTES);
    }
    return values;
  }

  String text() {
    return new String(bytes(), UTF_8);
  }

  byte[] bytes() {
    byte[] bytes = new byte[integer()];
    buffer.get(bytes);
    return bytes;
  }

  <T> List<T> list(Supplier<T> element) {
    return Stream.generate(element).limit(integer()).toList();
  }

  List<String> names() {
    int count = integer();
    return count < 0
        ? FeatureNames.positional(-count)
        : FeatureNames.shared(Stream.generate(this::text).limit(count).toList());
  }

  Matrix matrix() {
    return new Matrix(integer(), integer(), doubles());
  }

  PackedSymmetric triangle() {
    return new PackedSymmetric(integer(), doubles());
  }

  @Nullable WarmStart warmStart() {
    return flag()
        ? new WarmStart(integers(), new Eigenpairs(doubles(), matrix()), triangle(), number())
        : null;
  }
}
