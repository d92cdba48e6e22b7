package dev.spca.core.internal.incidents;

import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.stream.IntStream;

/**
 * Signals a feature that has stopped reporting: its run of missing values is too long for chance,
 * and much longer than any earlier one. A wide stream's names come and go, and are not watched.
 */
final class BlankFeatures implements Signal {
  private static final Section SECTION = new Section("blank features", 3);

  private static final double SHORTEST_RUN = 20;
  private static final double TIMES_LONGEST = 3;
  private static final double LOG_CHANCE = Math.log(1e-12);
  private static final double FEWEST_VALUES = 100;

  /** The rows after which a feature is taken to have been removed. */
  private static final double PATIENCE = 1000;

  /** The missing values in the present run, in all earlier ones, and in the longest of those. */
  private double[] runs = {};

  private double[] earlier = {};
  private double[] longest = {};
  private long rows;

  /** False only if no feature is in a run. It is not stored. */
  private boolean anyRunning = true;

  BlankFeatures(int features) {
    rearrange(IntStream.generate(() -> -1).limit(features).toArray());
  }

  @Override
  public double severity(Observation row) {
    rows++;
    double[] values = row.readings();
    if (row.model().breadth().isPresent()
        || (!anyRunning && !Double.isNaN(Vectors.dot(values, 0, values, 0, runs.length)))) {
      return 0;
    }
    anyRunning = false;
    double severity = 0;
    for (int j = 0; j < runs.length; j++) {
      if (Double.isNaN(values[j])) {
        runs[j]++;
        anyRunning = true;
        severity = isBlank(j) ? PLAIN_FAULT : severity;
      } else if (runs[j] > 0) {
        endRun(j);
      }
    }
    return severity;
  }

  /** An outage counts only up to where it was noticed, so that it does not hide the next. */
  private void endRun(int j) {
    double counted = runs[j] > SHORTEST_RUN ? Math.min(runs[j], allowed(j)) : runs[j];
    earlier[j] += counted;
    longest[j] = Math.max(longest[j], counted);
    runs[j] = 0;
  }

  private boolean isBlank(int j) {
    return runs[j] > SHORTEST_RUN && runs[j] > allowed(j) && runs[j] <= allowed(j) + PATIENCE;
  }

  private double allowed(int j) {
    double before = rows - runs[j];
    if (before - earlier[j] < FEWEST_VALUES) {
      return Double.POSITIVE_INFINITY;
    }
    double byChance = LOG_CHANCE / Math.log((earlier[j] + 1) / (before + 1));
    return Math.max(Math.max(SHORTEST_RUN, byChance), TIMES_LONGEST * longest[j]);
  }

  @Override
  public void blame(Observation row, double level, double[] blame) {
    for (int j = 0; anyRunning && j < blame.length; j++) {
      blame[j] += isBlank(j) ? PLAIN_FAULT * level : 0;
    }
  }

  @Override
  public boolean hasAccepted(IncidentRule rule) {
    return IntStream.range(0, runs.length)
        .mapToDouble(j -> runs[j] - allowed(j) - PATIENCE)
        .anyMatch(beyond -> beyond > 0 && beyond <= PATIENCE);
  }

  /** A new feature has been missing from all the rows so far. */
  @Override
  public void rearrange(int[] places) {
    runs = Vectors.gather(runs, places, 0);
    earlier = Vectors.gather(earlier, places, (double) rows);
    longest = Vectors.gather(longest, places, 0);
  }

  @Override
  public Section section() {
    return SECTION;
  }

  @Override
  public void writeTo(StateWriter out) {
    out.count(rows).doubles(runs).doubles(earlier).doubles(longest);
  }

  @Override
  public void restore(StateReader in) {
    rows = in.count();
    runs = in.doubles();
    earlier = in.doubles();
    longest = in.doubles();
  }
}
