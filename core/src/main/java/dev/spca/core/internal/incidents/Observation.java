package dev.spca.core.internal.incidents;

import dev.spca.core.SparseModel;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.scoring.RowSplitter;
import dev.spca.core.internal.scoring.RowStatistics;

/**
 * A row as the signals see it.
 *
 * @param readings its values with their season, if the stream has one
 * @param number the row's number in its stream
 * @param flagged whether the anomaly is above the alarm limit
 * @param statistics has just given the anomaly, and still holds the row's residuals
 * @param untracked the row's untracked names, if they are above their limits
 */
public record Observation(
    Row row,
    double[] readings,
    long number,
    double anomaly,
    boolean flagged,
    RowStatistics statistics,
    IncidentRule rule,
    RowSplitter.Untracked untracked) {
  double[] values() {
    return row.values();
  }

  boolean hasSeason() {
    return readings != row.values();
  }

  SparseModel model() {
    return statistics.model();
  }
}
