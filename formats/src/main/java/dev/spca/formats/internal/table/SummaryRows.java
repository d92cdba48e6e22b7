package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.ColumnSlots;
import java.io.IOException;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Recognises the totals and averages that spreadsheets put below their data. */
final class SummaryRows {
  private static final Pattern TOTAL = Pattern.compile("(?i)((grand )?totals?|sum|summe|gesamt):?");
  private static final Pattern LABEL =
      Pattern.compile(TOTAL.pattern() + "|(average|avg|mean|median|min|max|std|stdev):?");
  private static final int MAX_SUMMARY_ROWS = 6;
  private static final int MIN_ROWS_SUMMED = 5;

  private final Lines lines;
  private final int[] labelColumns;
  private final double[] sums;
  private final Set<String> ordinaryLabels = new HashSet<>();
  private long rows;

  /** For rows with so many features, whose other columns have no place. */
  SummaryRows(Lines lines, ColumnSlots places, int features) {
    this.lines = lines;
    labelColumns =
        IntStream.range(0, places.columns()).filter(j -> places.of(j) < 0).limit(3).toArray();
    sums = new double[features];
  }

  static boolean isTotal(String label) {
    return TOTAL.matcher(label).matches();
  }

  /** Looks ahead, and so may wait on a pipe, only at a row that could be a summary. */
  boolean isSummary(Cells cells, double[] values) throws IOException {
    if (isSumOfTheRest(values) && lines.head(MAX_SUMMARY_ROWS).complete()) {
      return true;
    }
    for (int column : labelColumns) {
      String label = cells.text(column);
      if (LABEL.matcher(label).matches() && !ordinaryLabels.contains(label)) {
        if (rows >= MIN_ROWS_SUMMED && lines.head(MAX_SUMMARY_ROWS).complete()) {
          return true;
        }
        ordinaryLabels.add(label);
      }
    }
    rows++;
    for (int j = 0; j < sums.length; j++) {
      sums[j] += Double.isNaN(values[j]) ? 0 : values[j];
    }
    return false;
  }

  private boolean isSumOfTheRest(double[] values) {
    int matches = 0;
    for (int j = 0; j < sums.length; j++) {
      if (Math.abs(values[j] - sums[j]) > 1e-5 * Math.abs(sums[j])) {
        return false;
      }
      matches += Math.abs(values[j]) > 1 ? 1 : 0;
    }
    return rows >= MIN_ROWS_SUMMED && matches >= 2;
  }
}
