package dev.spca.core.internal.linalg;

import org.jspecify.annotations.Nullable;

/**
 * One thread's reusable off-heap buffers. Native memory is therefore bounded by the largest product
 * of each thread, however many keys and rows pass through it.
 */
final class Scratch {
  private static final ThreadLocal<Scratch> CURRENT = ThreadLocal.withInitial(Scratch::new);
  private static final int SMALLEST = 1 << 12;

  private final @Nullable NativeBuffer[] slots = new NativeBuffer[7];

  private Scratch() {}

  /** This thread's buffer number {@code slot} (0 to 6), with room for {@code length} doubles. */
  static NativeBuffer reserve(int slot, int length) {
    @Nullable NativeBuffer[] slots = CURRENT.get().slots;
    NativeBuffer buffer = slots[slot];
    if (buffer == null || buffer.capacity() < length) {
      NativeBuffer larger =
          new NativeBuffer(
              Math.max(
                  SMALLEST,
                  (int)
                      Math.max(
                          length, Math.min(Integer.MAX_VALUE / Double.BYTES, 5L * length / 4))));
      slots[slot] = larger;
      if (buffer != null) {
        buffer.close();
      }
      return larger;
    }
    return buffer;
  }

  /** The same buffer, filled with the first {@code length} of {@code values}. */
  static NativeBuffer copyOf(int slot, double[] values, int length) {
    NativeBuffer buffer = reserve(slot, length);
    buffer.write(values, length);
    return buffer;
  }

  static NativeBuffer copyOf(int slot, Matrix matrix) {
    return copyOf(slot, matrix.data(), matrix.data().length);
  }
}
