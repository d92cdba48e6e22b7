package dev.spca.cli.internal.inspect;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.cells.Times;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.Set;

/** Tells whether days or months come first in dates that do not show it. */
final class DateOrders {
  /** Only the user can tell. */
  static final class Undecided extends InvalidInputException {
    private static final long serialVersionUID = 1L;

    private Undecided(String message) {
      super(message);
    }
  }

  private DateOrders() {}

  /**
   * If the dates can be read in both ways, the one in which they lie much closer together.
   *
   * @throws Undecided if neither is likelier
   */
  static Optional<Times.DateOrder> likelier(Survey survey) {
    List<String> dates =
        survey
            .fields()
            .map(field -> List.copyOf(field.texts()))
            .filter(texts -> Times.dependsOnOrder(texts.get(0)))
            .findFirst()
            .orElse(List.of());
    if (Times.orderOf(dates) != Times.DateOrder.UNKNOWN
        || dates.stream().noneMatch(Times::isAmbiguous)) {
      return Optional.empty();
    }
    long dayFirst = span(dates, Times.DateOrder.DAY_FIRST);
    long monthFirst = span(dates, Times.DateOrder.MONTH_FIRST);
    // With one row for each date, a day of each month is as likely as the first days of one.
    boolean finer = dates.get(0).contains(":") || 2 * Set.copyOf(dates).size() < dates.size();
    if (!finer || Math.max(dayFirst, monthFirst) <= 2 * Math.min(dayFirst, monthFirst)) {
      throw new Undecided(
          "cannot tell whether the day or the month comes first in %s; give --date-order dmy or mdy"
              .formatted(Texts.quote(dates.get(0))));
    }
    return Optional.of(
        dayFirst < monthFirst ? Times.DateOrder.DAY_FIRST : Times.DateOrder.MONTH_FIRST);
  }

  private static long span(List<String> dates, Times.DateOrder order) {
    LongSummaryStatistics times =
        dates.stream().flatMapToLong(date -> Times.parse(date, order).stream()).summaryStatistics();
    return times.getMax() - times.getMin();
  }
}
