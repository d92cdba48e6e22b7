package dev.spca.formats.internal.sample;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The binary sample: little-endian IEEE 754 doubles and nothing else. NaN is a missing value. */
public final class PackedDoubles {
  /** The name of the Kafka header that marks a packed sample. */
  public static final String HEADER = "content-type";

  /** The value of that header. */
  public static final String CONTENT_TYPE = "application/vnd.spca.doubles";

  private static final byte[] MARK = CONTENT_TYPE.getBytes(UTF_8);

  private PackedDoubles() {}

  /** Whether this value of the {@link #HEADER} header marks a packed sample. */
  public static boolean isMarked(byte @Nullable [] headerValue) {
    return Arrays.equals(headerValue, MARK);
  }

  public static byte[] encode(double[] values) {
    byte[] bytes = new byte[values.length * Double.BYTES];
    view(bytes).put(values);
    return bytes;
  }

  public static double[] decode(byte[] bytes) {
    double[] values = new double[bytes.length / Double.BYTES];
    view(bytes).get(values);
    return values;
  }

  private static DoubleBuffer view(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
  }
}
