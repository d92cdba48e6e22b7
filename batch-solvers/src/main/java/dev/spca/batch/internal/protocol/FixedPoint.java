package dev.spca.batch.internal.protocol;

import dev.spca.core.InvalidInputException;
import java.math.BigDecimal;
import java.math.BigInteger;

/**
 * Numbers as integers modulo 2²⁵⁸, in units of 2⁻¹²⁸, so that masks cancel exactly. Each is sent as
 * six digits of 43 bits. A double holds the sum of 1,000 such digits exactly, so the reducers add
 * them as they add any numbers.
 */
final class FixedPoint {
  static final int DIGITS = 6;
  private static final int DIGIT_BITS = 43;
  static final int BITS = DIGITS * DIGIT_BITS;
  private static final int FRACTION_BITS = 128;

  /** It leaves room for the sum of 1,000 sites, and for the sign. */
  private static final double LARGEST = 0x1p118;

  private static final BigInteger MODULUS = BigInteger.ONE.shiftLeft(BITS);

  private FixedPoint() {}

  /** Writes the digits of a value plus a mask, the lowest first. */
  static void write(double value, BigInteger mask, double[] digits, int at) {
    if (!(Math.abs(value) < LARGEST)) {
      throw new InvalidInputException(
          "--secure-sum takes sums of squares of up to 1e35; give the features in larger units");
    }
    BigInteger sum =
        new BigDecimal(Math.rint(Math.scalb(value, FRACTION_BITS))).toBigInteger().add(mask);
    for (int i = 0; i < DIGITS; i++) {
      digits[at + i] =
          (double) (sum.shiftRight(i * DIGIT_BITS).longValue() & ((1L << DIGIT_BITS) - 1));
    }
  }

  /** The value that some digits, or sums of digits, stand for. */
  static double read(double[] digits, int at) {
    BigInteger sum = BigInteger.ZERO;
    for (int i = DIGITS - 1; i >= 0; i--) {
      sum = sum.shiftLeft(DIGIT_BITS).add(BigInteger.valueOf((long) digits[at + i]));
    }
    sum = sum.mod(MODULUS);
    return Math.scalb(
        (sum.testBit(BITS - 1) ? sum.subtract(MODULUS) : sum).doubleValue(), -FRACTION_BITS);
  }
}
