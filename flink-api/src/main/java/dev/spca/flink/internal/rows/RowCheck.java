package dev.spca.flink.internal.rows;

import static java.util.Objects.requireNonNull;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.model.Rows;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.BadMessage;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.Limits;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.SampleOptions;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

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

  /** The same for a sparse row, in which a name that is absent is 0. */
  public static Parsed parse(Envelope envelope, Map<String, ? extends @Nullable Number> entries) {
    if (entries.size() > SampleOptions.WIDEST_ROW) {
      return envelope.reject(
          RejectionCause.TOO_LARGE,
          "the row has more than the limit of " + SampleOptions.WIDEST_ROW + " names");
    }
    try {
      Row row = Row.of(entries);
      List<String> names = requireNonNull(row.names());
      for (String name : names) {
        Limits.requireName(name);
      }
      return envelope.accept(row.values(), names).asSparse();
    } catch (InvalidInputException e) {
      return envelope.reject(RejectionCause.OUT_OF_RANGE, String.valueOf(e.getMessage()));
    } catch (BadMessage e) {
      return e.rejecting(envelope);
    }
  }
}
