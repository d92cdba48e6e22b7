package dev.spca.core.internal.incidents;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/**
 * Each feature's runs of equal values. A feature is frozen when its run is too long for chance,
 * given how often it has repeated itself before, and much longer than any earlier run.
 */
final class Repeats {
  private static final double SHORTEST_FREEZE = 20;
  private static final double TIMES_LONGEST = 3;

  /** The logarithm of the chance of a run at which it is no longer put down to chance. */
  private static final double LOG_CHANCE = Math.log(1e-12);

  /** A feature must have changed so often before it can freeze. */
  private static final double FEWEST_CHANGES = 50;

  /** A feature that repeats itself more often rests by nature, as a set point or a count does. */
  private static final double RESTING_SHARE = 0.5;

  /** The latest value that was not missing. */
  private final double[] latest;

  /** The repeats in the present run, in all earlier ones, and in the longest of those. */
  private final double[] runs;

  private final double[] earlier;
  private final double[] longest;

  /** The rows in which the feature had no value, those before it joined included. */
  private final double[] absences;

  /** False only if no feature is in a run. It is not stored. */
  private boolean anyRunning = true;

  Repeats() {
    this(Stream.generate(() -> new double[0]).iterator());
  }

  Repeats(Iterator<double[]> stored) {
    latest = stored.next();
    runs = stored.next();
    earlier = stored.next();
    longest = stored.next();
    absences = stored.next();
  }

  /** {@code latest[] · runs[] · earlier[] · longest[] · absences[]} */
  void storeIn(List<double[]> stored) {
    stored.addAll(List.of(latest, runs, earlier, longest, absences));
  }

  /** With further features, which the rows so far have lacked. */
  Repeats widened(int size, long rows) {
    Repeats wider =
        new Repeats(
            Stream.of(latest, runs, earlier, longest, absences)
                .map(values -> Arrays.copyOf(values, size))
                .iterator());
    Arrays.fill(wider.latest, latest.length, size, Double.NaN);
    Arrays.fill(wider.absences, latest.length, size, (double) rows);
    return wider;
  }

  double[] latest() {
    return latest;
  }

  /**
   * Takes the last of so many rows.
   *
   * @param patience the repeats after which a freeze is taken as the feature's new normal
   * @return the largest {@link #freeze} of any feature
   */
  double next(double[] row, long rows, double patience) {
    if (!anyRunning && allChanged(row)) {
      System.arraycopy(row, 0, latest, 0, latest.length);
      return 0;
    }
    anyRunning = false;
    double worst = 0;
    for (int j = 0; j < latest.length; j++) {
      if (runs[j] > 0 || !(Math.abs(row[j] - latest[j]) > 0)) {
        count(j, row[j], rows);
        anyRunning |= runs[j] > 0;
        if (runs[j] > SHORTEST_FREEZE) {
          worst = Math.max(worst, freeze(j, rows, patience));
        }
      } else {
        latest[j] = row[j];
      }
    }
    return worst;
  }

  /**
   * True only if every value differs from the latest. Four differences share one test, since their
   * product is 0 or NaN if any of them is.
   */
  private boolean allChanged(double[] row) {
    int j = 0;
    for (; j < latest.length - 3; j += 4) {
      double first = (row[j] - latest[j]) * (row[j + 1] - latest[j + 1]);
      double second = (row[j + 2] - latest[j + 2]) * (row[j + 3] - latest[j + 3]);
      if (!(Math.abs(first * second) > 0)) {
        return false;
      }
    }
    for (; j < latest.length; j++) {
      if (!(Math.abs(row[j] - latest[j]) > 0)) {
        return false;
      }
    }
    return true;
  }

  private void count(int j, double value, long rows) {
    if (Double.isNaN(value)) {
      absences[j]++;
    } else if (value == latest[j]) {
      runs[j]++;
    } else {
      latest[j] = value;
      endRun(j, rows);
    }
  }

  /** A freeze counts only up to where it was noticed, so that it does not hide the next. */
  private void endRun(int j, long rows) {
    double counted = runs[j] > SHORTEST_FREEZE ? Math.min(runs[j], allowed(j, rows)) : runs[j];
    earlier[j] += counted;
    absences[j] += runs[j] - counted;
    longest[j] = Math.max(longest[j], counted);
    runs[j] = 0;
  }

  /** A frozen feature's run as a multiple of the longest that is allowed it; 0 for any other. */
  double freeze(int j, long rows, double patience) {
    if (runs[j] <= SHORTEST_FREEZE) {
      return 0;
    }
    double allowed = allowed(j, rows);
    return runs[j] > allowed && runs[j] <= allowed + patience ? runs[j] / allowed : 0;
  }

  private double allowed(int j, long rows) {
    double before = rows - absences[j] - runs[j];
    if (before - earlier[j] < FEWEST_CHANGES || earlier[j] > RESTING_SHARE * before) {
      return Double.POSITIVE_INFINITY;
    }
    double byChance = LOG_CHANCE / Math.log((earlier[j] + 1) / before);
    return Math.max(Math.max(SHORTEST_FREEZE, byChance), TIMES_LONGEST * longest[j]);
  }

  /** Whether a feature has been frozen for longer than the patience. */
  boolean anyGivenUp(long rows, double patience) {
    for (int j = 0; j < runs.length; j++) {
      double beyond = runs[j] - allowed(j, rows) - patience;
      if (beyond > 0 && beyond <= patience) {
        return true;
      }
    }
    return false;
  }

  /** Whether a feature has had one value, and no other, for long enough to be called constant. */
  boolean isConstant(int j) {
    return earlier[j] == 0 && runs[j] > 3 * SHORTEST_FREEZE;
  }

  /** Whether a feature seldom repeats a value, as a measurement does and a count does not. */
  boolean isContinuous(int j, long rows) {
    return earlier[j] + runs[j] < RESTING_SHARE * (rows - absences[j]);
  }
}
