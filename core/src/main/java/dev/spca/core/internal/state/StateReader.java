package dev.spca.core.internal.state;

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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Reads what {@link StateWriter} wrote, having checked its checksum and its version. */
public final class StateReader {
  private static final int FIRST_WITH_SECTIONS = 3;

  private final ByteBuffer buffer;
  private final int format;
  private int version;

  public StateReader(byte[] bytes) {
    buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    int end = bytes.length - Integer.BYTES;
    CRC32C checksum = new CRC32C();
    checksum.update(bytes, 0, Math.max(0, end));
    if (end < Integer.BYTES || buffer.getInt(end) != (int) checksum.getValue()) {
      throw new DamagedStateException();
    }
    buffer.limit(end);
    format = buffer.getInt();
    version = requireKnown("state", format, StateWriter.VERSION);
  }

  private StateReader(ByteBuffer buffer, int format) {
    this.buffer = buffer;
    this.format = format;
    version = format;
  }

  /** For the parts of a key that format version 2 stored big-endian, and without a frame. */
  public static StateReader ofFormat2(byte[] bytes) {
    return new StateReader(ByteBuffer.wrap(bytes), 2);
  }

  /** Returns a stored version, unless it is one that only a later release can read. */
  public static int requireKnown(String what, int found, int latest) {
    if (found < 1 || found > latest) {
      throw new InvalidInputException(
          "expected %s of format version %d or lower, found %d; it was written by a later release"
              .formatted(what, latest, found));
    }
    return found;
  }

  /** The version of the part that is being read, for the fields that earlier ones lack. */
  public int version() {
    return version;
  }

  /** Reads a part that every format has. */
  public <T> T section(Section section, Function<StateReader, T> layout) {
    if (format < FIRST_WITH_SECTIONS) {
      return layout.apply(this);
    }
    return optionalSection(section, layout).orElseThrow(this::unknownSection);
  }

  /** Reads a part if it comes next, which it never does in the formats without sections. */
  public <T> Optional<T> optionalSection(Section section, Function<StateReader, T> layout) {
    int start = buffer.position();
    if (format < FIRST_WITH_SECTIONS || !buffer.hasRemaining() || !text().equals(section.name())) {
      buffer.position(start);
      return Optional.empty();
    }
    int outerVersion = version;
    int outerEnd = buffer.limit();
    version = requireKnown("the section " + section.name(), integer(), section.version());
    int length = integer();
    buffer.limit(buffer.position() + length);
    T part = layout.apply(this);
    requireEnd();
    buffer.limit(outerEnd);
    version = outerVersion;
    return Optional.of(part);
  }

  /** Lets a part that is in its first state take over the stored one, if there is one. */
  public void restore(Section section, Consumer<StateReader> part) {
    optionalSection(
        section,
        in -> {
          part.accept(in);
          return section;
        });
  }

  /** Refuses state that has a section left, since to pass over it would lose what it holds. */
  public void requireEnd() {
    if (buffer.hasRemaining()) {
      throw unknownSection();
    }
  }

  private InvalidInputException unknownSection() {
    return new InvalidInputException(
        "the state has the unknown section '%s'; it was written by a later release"
            .formatted(text()));
  }

  public boolean flag() {
    return buffer.get() != 0;
  }

  public byte small() {
    return buffer.get();
  }

  public int integer() {
    return buffer.getInt();
  }

  public long count() {
    return buffer.getLong();
  }

  public double number() {
    return buffer.getDouble();
  }

  public OptionalDouble optional() {
    double value = number();
    return Double.isNaN(value) ? OptionalDouble.empty() : OptionalDouble.of(value);
  }

  public int[] integers() {
    int[] values = new int[integer()];
    Arrays.setAll(values, i -> integer());
    return values;
  }

  public double[] doubles() {
    double[] values = new double[integer()];
    if (values.length > 0) {
      buffer.asDoubleBuffer().get(values);
      buffer.position(buffer.position() + values.length * Double.BYTES);
    }
    return values;
  }

  public String text() {
    return new String(bytes(), UTF_8);
  }

  public byte[] bytes() {
    byte[] bytes = new byte[integer()];
    buffer.get(bytes);
    return bytes;
  }

  public <T> List<T> list(Supplier<T> element) {
    return Stream.generate(element).limit(integer()).toList();
  }

  public List<String> names() {
    int count = integer();
    return count < 0
        ? FeatureNames.positional(-count)
        : FeatureNames.shared(Stream.generate(this::text).limit(count).toList());
  }

  public Map<String, Double> weights() {
    Map<String, Double> byName = new LinkedHashMap<>();
    for (int left = integer(); left > 0; left--) {
      byName.put(text(), number());
    }
    return byName;
  }

  public Matrix matrix() {
    return new Matrix(integer(), integer(), doubles());
  }

  public PackedSymmetric triangle() {
    return new PackedSymmetric(integer(), doubles());
  }

  public @Nullable WarmStart warmStart() {
    return flag()
        ? new WarmStart(integers(), new Eigenpairs(doubles(), matrix()), triangle(), number())
        : null;
  }
}
