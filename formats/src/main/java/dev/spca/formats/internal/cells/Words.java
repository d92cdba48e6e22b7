package dev.spca.formats.internal.cells;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.stream.IntStream;

/** Works on eight bytes of text at once. The first byte is the word's lowest. */
public final class Words {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long HIGH_BITS = ONES << 7;

  /** By a count of digits, the bits that hold their values. */
  private static final long[] DIGIT_BITS =
      IntStream.rangeClosed(0, Long.BYTES)
          .mapToLong(count -> count == 0 ? 0 : (ONES * 0x0f) >>> (Byte.SIZE * (Long.BYTES - count)))
          .toArray();

  private Words() {}

  public static long at(byte[] bytes, int index) {
    return (long) LONGS.get(bytes, index);
  }

  /** Not zero if any of the word's bytes is {@code wanted}. */
  public static long find(long word, char wanted) {
    long difference = word ^ (ONES * wanted);
    return (difference - ONES) & ~difference & HIGH_BITS;
  }

  /** Whether some text has either of two ASCII characters. */
  public static boolean holdsEither(byte[] bytes, char one, char other) {
    long found = 0;
    int at = 0;
    for (; at <= bytes.length - Long.BYTES; at += Long.BYTES) {
      long word = at(bytes, at);
      found |= find(word, one) | find(word, other);
    }
    for (; at < bytes.length; at++) {
      found |= find(bytes[at], one) | find(bytes[at], other);
    }
    return found != 0;
  }

  /** Whether any of the word's bytes is below {@code limit}, an ASCII character. */
  public static boolean hasBelow(long word, char limit) {
    return ((word - ONES * limit) & ~word & HIGH_BITS) != 0;
  }

  /** How many digits the word starts with. */
  static int leadingDigits(long word) {
    long others = ((word + ONES * (0x7f - '9')) | (word - ONES * '0')) & HIGH_BITS;
    return Long.numberOfTrailingZeros(others) >>> 3;
  }

  /** The number that the word's first {@code count} bytes spell, which must be digits. */
  static long digitsValue(long word, int count) {
    // Two shifts, because one of 64 bits would shift nothing.
    int half = (Long.BYTES - count) * (Byte.SIZE / 2);
    return spelled((word & (ONES * 0x0f)) << half << half);
  }

  /** The same digits, with zeros after them to make eight. */
  static long paddedValue(long word, int count) {
    return spelled(word & DIGIT_BITS[count]);
  }

  /** Each product adds a multiple of every lane to the lane above it. */
  private static long spelled(long digits) {
    long pairs = ((digits * (1 + (10 << 8))) >>> 8) & 0x00ff00ff00ff00ffL;
    long fours = ((pairs * (1 + (100 << 16))) >>> 16) & 0x0000ffff0000ffffL;
    return (fours * (1 + (10_000L << 32))) >>> 32;
  }
}
