package dev.spca.formats.internal.cells;

import com.fasterxml.jackson.core.io.NumberInput;
import java.util.stream.LongStream;

/** Reads plain decimal numbers straight from bytes, correctly rounded and without allocating. */
public final class NumberScanner {
  /** What {@link #scan} returns where no plain number starts. */
  public static final int NONE = -1;

  private static final double[] POWERS_OF_TEN = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22
  };
  private static final long[] SMALL_POWERS_OF_TEN =
      LongStream.iterate(1, power -> 10 * power).limit(Long.BYTES + 1).toArray();
  private static final int DIGITS_IN_A_LONG = 18;
  private static final long EXACT_INTEGERS = 1L << 53;

  private final byte mark;
  private final char[] scratch = new char[64];
  private double value;

  public NumberScanner(DecimalMark mark) {
    this.mark = (byte) mark.symbol();
  }

  /** The number that the last successful scan found; {@link Cells#INFINITE} if it overflowed. */
  public double value() {
    return value;
  }

  /** Reads the number that starts at {@code from}, and returns where it ends, or {@link #NONE}. */
  public int scan(byte[] bytes, int from, int to) {
    if (from >= to) {
      return NONE;
    }
    // Signs are as good as random, so they are handled without a branch.
    int negative = (((bytes[from] & 0xff) ^ '-') - 1) >>> 31;
    int start = from + negative;
    int at = start;
    long mantissa = 0;
    int digit;
    while (at < to && (digit = bytes[at] - '0') >= 0 && digit <= 9) {
      mantissa = 10 * mantissa + digit;
      at++;
    }
    int digits = at - start;
    int exponent = 0;
    if (at < to && bytes[at] == mark) {
      int fraction = ++at;
      // Eight bytes at a time, because a loop's exit after a varying count is mispredicted.
      for (int count = Long.BYTES; count == Long.BYTES && at + Long.BYTES <= bytes.length; ) {
        long word = Words.at(bytes, at);
        count = Math.min(Words.leadingDigits(word), to - at);
        mantissa = mantissa * SMALL_POWERS_OF_TEN[count] + Words.digitsValue(word, count);
        at += count;
      }
      while (at < to && (digit = bytes[at] - '0') >= 0 && digit <= 9) {
        mantissa = 10 * mantissa + digit;
        at++;
      }
      exponent = fraction - at;
      digits -= exponent;
    }
    if (digits == 0) {
      return NONE;
    }
    if (at < to && (bytes[at] | 0x20) == 'e') {
      boolean down = ++at < to && bytes[at] == '-';
      if (down || (at < to && bytes[at] == '+')) {
        at++;
      }
      int first = at;
      int power = 0;
      while (at < to && (digit = bytes[at] - '0') >= 0 && digit <= 9) {
        power = Math.min(10 * power + digit, 100_000);
        at++;
      }
      if (at == first) {
        return NONE;
      }
      exponent += down ? -power : power;
    }
    if (digits > DIGITS_IN_A_LONG
        || mantissa > EXACT_INTEGERS
        || Math.abs(exponent) >= POWERS_OF_TEN.length) {
      return scanLong(bytes, from, at);
    }
    // Both operands are exact, so one operation rounds correctly (Clinger 1990).
    double exact = (double) mantissa;
    double size = exponent < 0 ? exact / POWERS_OF_TEN[-exponent] : exact * POWERS_OF_TEN[exponent];
    value = size * (1 - 2 * negative);
    return at;
  }

  private int scanLong(byte[] bytes, int from, int end) {
    int length = end - from;
    if (length > scratch.length) {
      return NONE;
    }
    for (int i = 0; i < length; i++) {
      byte b = bytes[from + i];
      scratch[i] = b == mark ? '.' : (char) b;
    }
    double parsed = NumberInput.parseDouble(scratch, 0, length, true);
    value = Double.isInfinite(parsed) ? Cells.INFINITE : parsed;
    return end;
  }
}
