package dev.spca.formats.internal.table;

import dev.spca.core.InvalidInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Predicate;

/** Draws a conclusion from as few of a file's first lines as leave no doubt. */
final class Lookahead {
  /** Few enough that the rows of a live pipe come out at once. */
  private static final int GLANCE = 12;

  private static final int LOOK = 128;
  private static final int SEARCH = 4096;

  private Lookahead() {}

  /** Gives the notices of the conclusion that stands, and of no other. */
  static <T> T conclude(
      Lines lines,
      TableFile input,
      BiFunction<Lines.Head, TableFile, T> infer,
      Predicate<T> settled)
      throws IOException {
    for (int count = GLANCE; ; count = count == GLANCE ? LOOK : SEARCH) {
      Lines.Head head = lines.head(count);
      boolean last = head.complete() || count == SEARCH;
      List<String> notices = new ArrayList<>();
      try {
        T conclusion = infer.apply(head, input.tentative(notices));
        if (last || count == LOOK || settled.test(conclusion)) {
          input.release(notices);
          return conclusion;
        }
      } catch (InvalidInputException e) {
        if (last || (count == LOOK && !(e instanceof TableFile.Doubt))) {
          throw e;
        }
      }
    }
  }
}
