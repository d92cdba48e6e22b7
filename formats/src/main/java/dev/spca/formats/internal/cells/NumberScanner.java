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

  private static final long EXACT_INTEGERS = 1L << 53;

  /** The places that a short number may have, and the unit in which it is counted. */
  private static final long EIGHT_PLACES = 100_000_000;

  private static final double[] UNITS_BY_SIGN = {EIGHT_PLACES, -EIGHT_PLACES};

  /** With more whole digits than seven, those units would not be exact in a double. */
  private static final int WHOLE_DIGITS = 7;

  /** A space, a sign, the whole digits, the mark, a word of places, and the delimiter. */
  private static final int SHORT_NUMBER_BYTES = 4 + WHOLE_DIGITS + Long.BYTES;

  private final byte mark;
  private final char[] scratch = new char[64];
  private double value;
  private int runEnd;

  public NumberScanner(DecimalMark mark) {
    this.mark = (byte) mark.symbol();
  }

  /** The number that the last successful scan found; {@link Cells#INFINITE} if it overflowed. */
  public double value() {
    return value;
  }

  /** Where the last {@link #scanRun} stopped: at the start of the first cell that it left. */
  public int runEnd() {
    return runEnd;
  }

  /**
   * Reads cells for as long as each is a short number that the delimiter follows, at twice the
   * speed of {@link #scan}. A short number has up to seven whole digits and eight places, and
   * perhaps a space before it. Those near the end of the bytes are left.
   *
   * @param first where in {@code values} to put the first
   * @param limit the place in {@code values} at which to stop
   * @return the place after the last one that was filled
   */
  public int scanRun(
      byte[] bytes, int from, char delimiter, double[] values, int first, int limit) {
    int place = scanCounts(bytes, from, delimiter, values, first, limit);
    int start = runEnd;
    for (; place < limit && start <= bytes.length - SHORT_NUMBER_BYTES; place++) {
      int at = start;
      if (bytes[at] == ' ') {
        at++;
      }
      int negative = minusAt(bytes, at);
      at += negative;
      long whole = (long) bytes[at++] - '0';
      if (whole < 0 || whole > 9) {
        break;
      }
      if (bytes[at] >= '0') {
        long word = Words.at(bytes, at);
        int more = Math.min(Words.leadingDigits(word), WHOLE_DIGITS - 1);
        whole = whole * SMALL_POWERS_OF_TEN[more] + Words.digitsValue(word, more);
        at += more;
      }
      long units = whole * EIGHT_PLACES;
      if (bytes[at] == mark) {
        long word = Words.at(bytes, at + 1);
        int places = Words.leadingDigits(word);
        units += Words.paddedValue(word, places);
        at += 1 + places;
      }
      if (bytes[at] != delimiter) {
        break;
      }
      values[place] = (double) units / UNITS_BY_SIGN[negative];
      start = at + 1;
    }
    runEnd = start;
    return place;
  }

  /** The same for cells of nothing but digits, with no branch on how many each has. */
  private int scanCounts(
      byte[] bytes, int from, char delimiter, double[] values, int first, int limit) {
    int start = from;
    int place = first;
    for (; place < limit && start < bytes.length - Long.BYTES; place++) {
      long word = Words.at(bytes, start);
      int digits = Words.leadingDigits(word);
      if (digits == 0 || bytes[start + digits] != delimiter) {
        break;
      }
      values[place] = (double) Words.digitsValue(word, digits);
      start += digits + 1;
    }
    runEnd = start;
    return place;
  }

  /** 1 for a minus sign and else 0. Signs are as good as random, so this has no branch. */
  private static int minusAt(byte[] bytes, int at) {
    return (((bytes[at] & 0xff) ^ '-') - 1) >>> 31;
  }

  /** Reads the number that starts at {@code from}, and returns where it ends, or {@link #NONE}. */
  public int scan(byte[] bytes, int from, int to) {
    if (from >= to) {
      return NONE;
    }
    int negative = minusAt(bytes, from);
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
      int written = 0;
      while (at < to && (digit = bytes[at] - '0') >= 0 && digit <= 9) {
        written = Math.min(10 * written + digit, 100_000);
        at++;
      }
      if (at == first) {
        return NONE;
      }
      exponent += down ? -written : written;
    }
    // Nineteen digits cannot wrap past zero, so an overflow shows in the top bits.
    if (digits > 19 || mantissa >>> 62 != 0 || Math.abs(exponent) >= POWERS_OF_TEN.length) {
      return scanLong(bytes, from, at);
    }
    double power = POWERS_OF_TEN[Math.abs(exponent)];
    double size;
    if (mantissa <= EXACT_INTEGERS) {
      // Both operands are exact, so one operation rounds correctly (Clinger 1990).
      size = exponent < 0 ? (double) mantissa / power : (double) mantissa * power;
    } else {
      size = exponent <= 0 ? quotient(mantissa, power) : Double.NaN;
      if (Double.isNaN(size)) {
        return scanLong(bytes, from, at);
      }
    }
    value = size * (1 - 2 * negative);
    return at;
  }

  /**
   * Divides a mantissa too long for a double, as those of 17 digits are, by correcting a first
   * quotient with its remainder. Returns NaN where the result is too near a tie to be sure.
   */
  private static double quotient(long mantissa, double power) {
    double rounded = (double) mantissa;
    double first = rounded / power;
    double product = first * power;
    double remainder = (rounded - product) - productError(first, power, product);
    double correction = (remainder + (double) (mantissa - (long) rounded)) / power;
    double result = first + correction * (1 - 0x1p-40);
    return result == first + correction * (1 + 0x1p-40) ? result : Double.NaN;
  }

  /** Exactly a·b − product (Dekker 1971). Math.fma would be very slow on a CPU without it. */
  private static double productError(double a, double b, double product) {
    double aHigh = highHalf(a);
    double bHigh = highHalf(b);
    double aLow = a - aHigh;
    double bLow = b - bHigh;
    return ((aHigh * bHigh - product) + aHigh * bLow + aLow * bHigh) + aLow * bLow;
  }

  private static double highHalf(double value) {
    double scaled = value * (0x1p27 + 1);
    return scaled - (scaled - value);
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
