package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.Words;
import dev.spca.formats.internal.sample.Parsed;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Cuts a stream at LF, CRLF and CR, and holds no more than one line of it. */
final class LineSplitter {
  private final InputStream in;
  private int maxBytes;
  private byte[] buffer = new byte[1 << 16];
  private int start;
  private int end;
  private long number;
  private boolean afterCarriageReturn;
  private boolean exhausted;
  private boolean quoted;

  LineSplitter(InputStream in, int maxBytes) {
    this.in = in;
    this.maxBytes = maxBytes;
  }

  int maxBytes() {
    return maxBytes;
  }

  /** Lets the lines that have not been cut yet be at least this long. */
  void allow(int bytes) {
    maxBytes = Math.max(maxBytes, bytes);
  }

  @Nullable Line next() throws IOException {
    // The LF of a CRLF is dropped only now, so that a line ending in CR need not wait for it.
    if (afterCarriageReturn && (start < end || fill()) && buffer[start] == '\n') {
      start++;
    }
    afterCarriageReturn = false;
    quoted = false;
    byte[] excerpt = null;
    int length = 0;
    do {
      length = lineEnd(start + length) - start;
      if (excerpt == null && length > maxBytes) {
        excerpt = Arrays.copyOfRange(buffer, start, start + Math.min(length, Parsed.EXCERPT_BYTES));
      }
      if (excerpt != null) {
        start += length;
        length = 0;
      }
    } while (start + length == end && fill());
    if (start == end && excerpt == null) {
      return null;
    }
    byte[] bytes = excerpt != null ? excerpt : Arrays.copyOfRange(buffer, start, start + length);
    start += length;
    if (start < end) {
      afterCarriageReturn = buffer[start++] == '\r';
    }
    return new Line(bytes, ++number, quoted, excerpt != null);
  }

  /** Where the line ends, or else the buffer. Passes over plain text eight bytes at a time. */
  private int lineEnd(int from) {
    int at = from;
    while (true) {
      at = plainEnd(buffer, at, end);
      for (int stop = Math.min(at + Long.BYTES, end); at < stop; at++) {
        byte b = buffer[at];
        if (b == '\n' || b == '\r') {
          return at;
        }
        quoted |= b == '"';
      }
      if (at == end) {
        return at;
      }
    }
  }

  private static int plainEnd(byte[] bytes, int from, int to) {
    int at = from;
    while (at <= to - Long.BYTES && isPlain(Words.at(bytes, at))) {
      at += Long.BYTES;
    }
    return at;
  }

  /** Digits, signs and commas all come after the quotation mark, so one test clears most words. */
  private static boolean isPlain(long word) {
    return !Words.hasBelow(word, '#')
        || (Words.find(word, '\n') | Words.find(word, '\r') | Words.find(word, '"')) == 0;
  }

  private boolean fill() throws IOException {
    if (exhausted) {
      return false;
    }
    if (start > 0) {
      System.arraycopy(buffer, start, buffer, 0, end - start);
      end -= start;
      start = 0;
    } else if (end == buffer.length) {
      buffer = Arrays.copyOf(buffer, (int) Math.min(2L * end, maxBytes + 1L));
    }
    int count = in.read(buffer, end, buffer.length - end);
    exhausted = count < 0;
    end += Math.max(count, 0);
    return !exhausted;
  }
}
