package dev.spca.formats.internal.table;

import dev.spca.core.InvalidInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/**
 * The content of a gzip file's members, one after another. Java's own stream ends without a word
 * where a later member's header is damaged or cut short.
 */
final class Gunzipped extends Decoding.Blocks {
  private static final int HAS_CHECKSUM = 2;
  private static final int HAS_EXTRA = 4;
  private static final int HAS_NAME = 8;
  private static final int HAS_COMMENT = 16;

  private final InputStream in;
  private final TableFile input;
  private final Inflater inflater = new Inflater(true);
  private final CRC32 checksum = new CRC32();
  private final ByteBuffer buffer = ByteBuffer.allocate(1 << 16).limit(0);
  private boolean inMember;

  Gunzipped(InputStream in, TableFile input) {
    this.in = in;
    this.input = input;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    while (length > 0 && (inMember || beginMember())) {
      int count = inflate(into, offset, length);
      if (count > 0) {
        checksum.update(into, offset, count);
        return count;
      }
      if (inflater.finished()) {
        require(
            number(4) == checksum.getValue()
                && number(4) == (inflater.getBytesWritten() & 0xffffffffL));
        inMember = false;
      } else {
        require(fill());
      }
    }
    return length == 0 ? 0 : -1;
  }

  private int inflate(byte[] into, int offset, int length) {
    try {
      inflater.setInput(buffer);
      return inflater.inflate(into, offset, length);
    } catch (DataFormatException e) {
      throw damaged();
    }
  }

  /** Reads a header; false at the end of the file, which zeros may pad. */
  private boolean beginMember() throws IOException {
    long first = 0;
    while (first == 0) {
      if (!fill()) {
        return false;
      }
      first = number(1);
    }
    require(first == 0x1f && number(2) == 0x088b);
    long flags = number(1);
    number(6);
    for (long extra = (flags & HAS_EXTRA) == 0 ? 0 : number(2); extra > 0; extra--) {
      number(1);
    }
    for (int text : new int[] {HAS_NAME, HAS_COMMENT}) {
      for (boolean more = (flags & text) != 0; more; ) {
        more = number(1) != 0;
      }
    }
    number((flags & HAS_CHECKSUM) == 0 ? 0 : 2);
    inflater.reset();
    checksum.reset();
    inMember = true;
    return true;
  }

  /** Little-endian, and without a sign. */
  private long number(int bytes) throws IOException {
    long number = 0;
    for (int i = 0; i < bytes; i++) {
      require(fill());
      number |= (buffer.get() & 0xffL) << (8 * i);
    }
    return number;
  }

  /** Whether there is a byte at hand, after reading more if there was none. */
  private boolean fill() throws IOException {
    if (!buffer.hasRemaining()) {
      buffer.clear().limit(Math.max(0, in.read(buffer.array())));
    }
    return buffer.hasRemaining();
  }

  private void require(boolean sound) {
    if (!sound) {
      throw damaged();
    }
  }

  private InvalidInputException damaged() {
    return input.invalid("the gzip data is damaged or cut short");
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
