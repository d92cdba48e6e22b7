package dev.spca.flink.internal.rows;

import dev.spca.core.internal.model.Rows;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.Parsed;
import java.util.List;

/** Lets through the rows that a reader of files or topics would. */
public final class RowCheck {
  private RowCheck() {}

  /**
   * The row's sample, or its rejection.
   *
   * @param names none if the values go by position
   */
  public static Parsed parse(Envelope envelope, double[] values, List<String> names) {
    if (!names.isEmpty() && values.length != names.size()) {
      return envelope.rejectWidth(names.size(), values.length);
    }
    for (int j = 0; j < values.length; j++) {
      if (Math.abs(values[j]) > Rows.MAX_MAGNITUDE) {
        String name = (names.isEmpty() ? Rows.positionalNames(values.length) : names).get(j);
        String fault =
            Double.isInfinite(values[j]) ? "infinite" : values[j] + ", too large to square";
        return envelope.reject(RejectionCause.OUT_OF_RANGE, Texts.shorten(name) + " is " + fault);
      }
    }
    return envelope.accept(values, names);
  }
}
