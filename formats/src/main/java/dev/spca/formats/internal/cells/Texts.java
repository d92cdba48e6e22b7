package dev.spca.formats.internal.cells;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** Users' text: decoded from bytes, and made safe to show in a message. */
public final class Texts {
  private static final int SHOWN_CHARACTERS = 60;
  private static final int SHOWN_NAMES = 8;
  private static final char[] WINDOWS_1252 = windows1252();

  private Texts() {}

  /** Decodes UTF-8, and each byte that is not part of it as Windows-1252. */
  public static String decode(byte[] bytes, int from, int to) {
    if (isUtf8(bytes, from, to)) {
      return new String(bytes, from, to - from, UTF_8);
    }
    ByteBuffer in = ByteBuffer.wrap(bytes, from, to - from);
    CharBuffer out = CharBuffer.allocate(to - from);
    CharsetDecoder decoder = UTF_8.newDecoder();
    while (decoder.decode(in, out, true).isError()) {
      out.put(WINDOWS_1252[in.get() & 0xff]);
    }
    return out.flip().toString();
  }

  public static boolean isUtf8(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && bytes[at] >= 0) {
      at++;
    }
    return at == to
        || !UTF_8
            .newDecoder()
            .decode(ByteBuffer.wrap(bytes, at, to - at), CharBuffer.allocate(to - at), true)
            .isError();
  }

  /** Removes padding of any kind: spaces, no-break spaces, NULs and byte-order marks. */
  public static String trim(String text) {
    int from = 0;
    int to = text.length();
    while (from < to && isPadding(text.charAt(from))) {
      from++;
    }
    while (to > from && isPadding(text.charAt(to - 1))) {
      to--;
    }
    return text.substring(from, to);
  }

  /** The text with accents composed, so that it equals the same text saved on another system. */
  public static String composed(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFC);
  }

  /** The text with nothing in it that a terminal would obey. */
  public static String printable(String text) {
    StringBuilder shown = new StringBuilder();
    text.codePoints().forEach(c -> shown.appendCodePoint(isControl(c) ? '\uFFFD' : c));
    return shown.toString();
  }

  /** The printable start of the text. */
  public static String shorten(String text) {
    return text.codePointCount(0, text.length()) <= SHOWN_CHARACTERS
        ? printable(text)
        : printable(text.substring(0, text.offsetByCodePoints(0, SHOWN_CHARACTERS))) + "…";
  }

  public static String quote(String text) {
    return "'" + shorten(text) + "'";
  }

  /** The text as one word of a POSIX shell's command line. */
  public static String shellWord(String text) {
    return text.matches("[\\w@%+:,./-][\\w@%+=:,./-]*")
        ? text
        : "'" + text.replace("'", "'\\''") + "'";
  }

  /** A number in plain digits, and nothing for NaN. */
  public static String ofNumber(double value) {
    if (!(Math.abs(value) < 1e21)) {
      return Double.isNaN(value) ? "" : Double.toString(value);
    }
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }

  /** The first few names, quoted, and how many more there are. */
  public static String list(List<String> names) {
    String shown =
        names.stream().limit(SHOWN_NAMES).map(Texts::quote).collect(Collectors.joining(", "));
    int more = names.size() - SHOWN_NAMES;
    return more > 0 ? shown + " and " + more + " more" : shown;
  }

  private static boolean isPadding(char c) {
    return c == 0 || c == '\uFEFF' || Character.isWhitespace(c) || Character.isSpaceChar(c);
  }

  private static boolean isControl(int c) {
    boolean reordersText = (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
    return Character.isISOControl(c) || reordersText;
  }

  /** The five unassigned bytes stay apart, so that different keys do. */
  private static char[] windows1252() {
    Charset charset = Charset.forName("windows-1252");
    char[] table = new char[256];
    for (int b = 0; b < table.length; b++) {
      char decoded = new String(new byte[] {(byte) b}, charset).charAt(0);
      table[b] = decoded == '\uFFFD' ? (char) b : decoded;
    }
    return table;
  }

  /** The text without a byte-order mark and the white space around it. */
  public static byte[] stripped(byte[] text) {
    int to = text.length;
    boolean marked =
        to >= 3 && text[0] == (byte) 0xEF && text[1] == (byte) 0xBB && text[2] == (byte) 0xBF;
    int from = marked ? 3 : 0;
    while (from < to && Character.isWhitespace(text[from])) {
      from++;
    }
    while (to > from && Character.isWhitespace(text[to - 1])) {
      to--;
    }
    return to - from == text.length ? text : Arrays.copyOfRange(text, from, to);
  }
}
