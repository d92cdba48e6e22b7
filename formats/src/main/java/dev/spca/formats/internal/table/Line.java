package dev.spca.formats.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.formats.internal.cells.StatusWords;
import dev.spca.formats.internal.cells.Texts;
import java.util.regex.Pattern;

/**
 * A line without its ending; or several, if a quoted cell spans them.
 *
 * @param number from 1
 * @param quoted whether it has a quotation mark
 * @param oversized whether it is past the size limit, in which case only its start is kept
 */
record Line(byte[] bytes, long number, boolean quoted, boolean oversized) {
  /** A spreadsheet's errors and numbers like #12 start with a hash too. */
  private static final Pattern COMMENT = Pattern.compile("//|```|#(?!N/A|NV\\b|\\d+[,;|\t])");

  static Line of(String text, long number) {
    return new Line(text.getBytes(UTF_8), number, text.indexOf('"') >= 0, false);
  }

  String text() {
    return Texts.decode(bytes, 0, bytes.length);
  }

  boolean isUtf8() {
    return Texts.isUtf8(bytes, 0, bytes.length);
  }

  /** The first byte that is not white space or a control character, or 0. */
  byte firstMark() {
    for (byte b : bytes) {
      if (b < 0 || b > ' ') {
        return b;
      }
    }
    return 0;
  }

  boolean isBlank() {
    return firstMark() == 0;
  }

  boolean isComment() {
    byte first = firstMark();
    if (first != '#' && first != '/' && first != '`') {
      return false;
    }
    String text = text().stripLeading();
    return COMMENT.matcher(text).lookingAt() && !StatusWords.startsWithError(text);
  }

  boolean isContent() {
    return !isBlank() && !isComment();
  }
}
