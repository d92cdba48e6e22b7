package dev.spca.core;

import dev.spca.core.internal.model.Copies;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * A stretch of rows that a person should look at. Each is reported as it opens and as it closes.
 *
 * @param id counts a stream's incidents, from 1
 * @param firstRow the number of the row that opened it
 * @param lastRow the number of the last row inside it; empty while it is open
 * @param severity the highest {@link Score#severity} of its rows so far
 * @param culprits the likeliest culprits' shares of the blame in the row of that severity, largest
 *     first. While it is open, they are those of a later row if another feature has since taken the
 *     lead for long
 * @param reason why it closed; empty while it is open
 * @param critical whether it is worth waking someone for. Once true, it stays so
 */
public record Incident(
    long id,
    long firstRow,
    OptionalLong lastRow,
    double severity,
    Map<String, Double> culprits,
    Optional<Reason> reason,
    boolean critical) {

  /** Why an incident closed. */
  public enum Reason {
    /** The rows are again as they were before it. */
    RECOVERED,
    /** The rows are still unlike those before it, but the model has learned them as normal. */
    LEARNED,
    /** The key fell silent and its state was dropped, so nothing is known of a recovery. */
    EXPIRED
  }

  public Incident {
    if (lastRow.isPresent() != reason.isPresent()) {
      throw new InvalidInputException(
          "a closed incident has both a last row and a reason, and an open one has neither");
    }
    culprits = Copies.of(culprits);
  }

  /** An incident that is not critical. */
  public Incident(
      long id,
      long firstRow,
      OptionalLong lastRow,
      double severity,
      Map<String, Double> culprits,
      Optional<Reason> reason) {
    this(id, firstRow, lastRow, severity, culprits, reason, false);
  }

  public boolean isOpen() {
    return reason.isEmpty();
  }
}
