package dev.spca.formats.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.List;

/** Turns a file's bytes into UTF-8 without a byte-order mark, reading no further than it must. */
final class Decoding {
  static final int SIGNATURE_BYTES = 4;

  /** A file's first bytes, in hexadecimal, and what they stand for. */
  private record Signature(String pattern, String meaning) {}

  private static final List<Signature> OTHER_FORMATS =
      List.of(
          new Signature("504b0304", "a zip archive or an Excel workbook; save the table as CSV"),
          new Signature("d0cf11e0", "an Excel workbook; save the table as CSV"),
          new Signature("934e554d", "a NumPy array; write it with numpy.savetxt"),
          new Signature("89484446", "HDF5; export the table as CSV"),
          new Signature("425a683.", "compressed with bzip2; decompress it, or use gzip"),
          new Signature("fd377a58", "compressed with xz; decompress it, or use gzip"),
          new Signature("28b52ffd", "compressed with zstd; decompress it, or use gzip"));
  private static final List<Signature> BYTE_ORDER_MARKS =
      List.of(
          new Signature("efbbbf", "UTF-8"),
          new Signature("fffe0000", "UTF-32LE"),
          new Signature("0000feff", "UTF-32BE"),
          new Signature("fffe", "UTF-16LE"),
          new Signature("feff", "UTF-16BE"));

  private Decoding() {}

  static InputStream toUtf8(InputStream raw, TableFile input) throws IOException {
    PushbackInputStream in = new PushbackInputStream(raw, SIGNATURE_BYTES);
    String start = peek(in);
    if (start.startsWith("1f8b")) {
      in = new PushbackInputStream(new Gunzipped(in, input), SIGNATURE_BYTES + 1);
      start = peek(in);
      if (ParquetTable.recognises(in)) {
        throw input.invalid("the file is Parquet inside gzip; decompress it");
      }
    }
    for (Signature format : OTHER_FORMATS) {
      if (start.matches(format.pattern())) {
        throw input.invalid("the file is " + format.meaning());
      }
    }
    for (Signature mark : BYTE_ORDER_MARKS) {
      if (start.startsWith(mark.pattern())) {
        in.skipNBytes(mark.pattern().length() / 2);
        return decoded(in, mark.meaning(), input);
      }
    }
    String encoding = input.options().overrides().encoding();
    if (encoding != null) {
      return decoded(in, encoding, input);
    }
    if (start.matches("(?!00)..00(?!00)..00|00(?!00)..00(?!00)..")) {
      return decoded(in, start.startsWith("00") ? "UTF-16BE" : "UTF-16LE", input);
    }
    return in;
  }

  private static String peek(PushbackInputStream in) throws IOException {
    byte[] start = in.readNBytes(SIGNATURE_BYTES);
    in.unread(start);
    return HexFormat.of().formatHex(start);
  }

  private static InputStream decoded(InputStream in, String encoding, TableFile input) {
    Charset charset = Charset.forName(encoding);
    return charset.equals(UTF_8) ? in : new Transcoded(in, charset, input);
  }

  /** A stream that is read in blocks. */
  abstract static class Blocks extends InputStream {
    @Override
    public abstract int read(byte[] into, int offset, int length) throws IOException;

    @Override
    public final int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }
  }

  private static final class Transcoded extends Blocks {
    private final Reader reader;
    private final Charset charset;
    private final TableFile input;
    private final char[] chars = new char[1 << 13];
    private ByteBuffer ready = ByteBuffer.allocate(0);

    Transcoded(InputStream in, Charset charset, TableFile input) {
      reader = new InputStreamReader(in, charset.newDecoder());
      this.charset = charset;
      this.input = input;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      if (!ready.hasRemaining() && !fill()) {
        return -1;
      }
      int count = Math.min(length, ready.remaining());
      ready.get(into, offset, count);
      return count;
    }

    private boolean fill() throws IOException {
      try {
        int count = reader.read(chars, 0, chars.length - 1);
        if (count < 0) {
          return false;
        }
        if (Character.isHighSurrogate(chars[count - 1])) {
          chars[count++] = (char) reader.read();
        }
        ready = UTF_8.encode(CharBuffer.wrap(chars, 0, count));
        return true;
      } catch (CharacterCodingException e) {
        throw input.invalid("the file is not valid " + charset + "; give its --encoding");
      }
    }

    @Override
    public void close() throws IOException {
      reader.close();
    }
  }
}
