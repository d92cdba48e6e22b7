package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.cells.Times;
import dev.spca.formats.internal.input.KeyDates;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Pattern;

/**
 * How a column writes its times, as its first cells show.
 *
 * @param given whether --date-order gave the order, which is otherwise only assumed
 * @param serial whether they are a spreadsheet's count of days since 30 December 1899
 */
record TimeSpelling(Times.DateOrder order, boolean given, boolean serial) {
  /** For a column whose cells have not been seen. */
  static TimeSpelling plain(TableFile input) {
    Times.DateOrder order = input.options().samples().fields().dateOrder();
    return new TimeSpelling(order, order != Times.DateOrder.UNKNOWN, false);
  }

  private static final int SERIAL_OF_EPOCH = 25_569;
  private static final long MILLIS_PER_DAY = 86_400_000;

  /** From 1982 to 2064. */
  private static final Pattern SERIAL = Pattern.compile("[345]\\d{4}([.,]\\d+)?");

  /** Elapsed seconds may be as large, but are not written to so many places. */
  private static final Pattern FINE_FRACTION = Pattern.compile("[.,]\\d{5}");

  /** Refuses to guess whether days or months come first. */
  static TimeSpelling of(String column, List<String> cells, TableFile input) {
    List<String> filled = cells.stream().filter(cell -> !cell.isEmpty()).toList();
    if (filled.stream().allMatch(SERIAL.asMatchPredicate())
        && filled.stream().anyMatch(FINE_FRACTION.asPredicate())) {
      input.notice("--time " + Texts.quote(column) + " is read as a spreadsheet's count of days");
      return new TimeSpelling(Times.DateOrder.UNKNOWN, false, true);
    }
    TimeSpelling plain = plain(input);
    Times.DateOrder order = plain.given ? plain.order : Times.orderOf(filled);
    List<String> unread =
        filled.stream().filter(cell -> Times.parse(cell, order).isEmpty()).toList();
    Optional<String> ambiguous =
        order == Times.DateOrder.UNKNOWN
            ? unread.stream().filter(Times::isAmbiguous).findFirst()
            : Optional.empty();
    if (ambiguous.isPresent() || (!unread.isEmpty() && unread.size() == filled.size())) {
      throw input.doubt(
          "--time %s %s"
              .formatted(Texts.quote(column), Times.fault(ambiguous.orElse(unread.get(0)))));
    }
    return plain.given ? plain : new TimeSpelling(KeyDates.agreedBy(filled), false, false);
  }

  /** Milliseconds since the epoch, or nothing if the cell is no time. */
  OptionalLong parse(String cell) {
    if (serial && SERIAL.matcher(cell).matches()) {
      double days = Double.parseDouble(cell.replace(',', '.')) - SERIAL_OF_EPOCH;
      return OptionalLong.of(Math.round(days * MILLIS_PER_DAY));
    }
    return Times.parse(cell, order);
  }
}
