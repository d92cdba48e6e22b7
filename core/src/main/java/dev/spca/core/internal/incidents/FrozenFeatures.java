package dev.spca.core.internal.incidents;

import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Each feature's runs of equal values. A feature is frozen when its run is too long for chance,
 * given how often it has repeated itself before, and much longer than any earlier run.
 */
final class FrozenFeatures implements Signal {
  static final Section SECTION = new Section("frozen features", 3);

  private static final Section ADJUSTED = new Section("less season", 3);

  /** The rows after which a live model takes a frozen feature as normal. */
  private static final double PATIENCE = 5000;

  private static final double SHORTEST_FREEZE = 20;
  private static final double TIMES_LONGEST = 3;

  /** The logarithm of the chance of a run at which it is no longer put down to chance. */
  private static final double LOG_CHANCE = Math.log(1e-12);

  /** A feature must have changed so often before it can freeze. */
  private static final double FEWEST_CHANGES = 50;

  /** A feature that repeats itself more often rests by nature, as a set point or a count does. */
  private static final double RESTING_SHARE = 0.5;

  /** The latest value that was not missing. */
  private double[] latest = {};

  /** The same less its season; empty if the stream has none. */
  private double[] adjusted = {};

  /** The repeats in the present run, in all earlier ones, and in the longest of those. */
  private double[] runs = {};

  private double[] earlier = {};
  private double[] longest = {};

  /** The rows in which the feature had no value, those before it joined included. */
  private double[] absences = {};

  private long rows;

  /** For the row in hand, 1 where a value has changed and else 0. It is not stored. */
  private double[] changes = {};

  /** False only if no feature is in a run. It is not stored. */
  private boolean anyRunning = true;

  FrozenFeatures(int features) {
    rearrange(IntStream.generate(() -> -1).limit(features).toArray());
  }

  /** A new feature has been absent from all the rows so far. */
  @Override
  public void rearrange(int[] places) {
    latest = Vectors.gather(latest, places, Double.NaN);
    adjusted = adjusted.length == 0 ? adjusted : Vectors.gather(adjusted, places, Double.NaN);
    runs = Vectors.gather(runs, places, 0);
    earlier = Vectors.gather(earlier, places, 0);
    longest = Vectors.gather(longest, places, 0);
    absences = Vectors.gather(absences, places, (double) rows);
    changes = new double[places.length];
  }

  /** Each feature's latest value, as the model takes it. */
  double[] latest() {
    return adjusted.length == 0 ? latest : adjusted;
  }

  @Override
  public double severity(Observation row) {
    rows++;
    if (row.hasSeason()) {
      double[] before = adjusted;
      adjusted = new double[latest.length];
      Arrays.setAll(
          adjusted,
          j -> Double.isNaN(row.values()[j]) && j < before.length ? before[j] : row.values()[j]);
    }
    double worst = worstFreeze(row.readings(), row.rule());
    return worst > 0 ? 1 + Math.log(worst) : 0;
  }

  @Override
  public void blame(Observation row, double level, double[] blame) {
    for (int j = 0; j < blame.length; j++) {
      blame[j] += freeze(j, row.rule()) > 0 ? PLAIN_FAULT * level : 0;
    }
  }

  /**
   * Counts a row's repeats, and returns the largest {@link #freeze} of any feature. Whether a count
   * repeats is as good as random, so the common case takes short loops without a branch, which the
   * JIT vectorises.
   */
  private double worstFreeze(double[] row, IncidentRule rule) {
    double changed = markChanges(row);
    boolean wasRunning = anyRunning;
    anyRunning = changed != changes.length;
    if (Double.isNaN(changed)) {
      extendRunsBesideGaps(row);
    } else {
      System.arraycopy(row, 0, latest, 0, latest.length);
      if (!wasRunning && !anyRunning) {
        return 0;
      }
      extendRuns();
    }
    double worst = judgeLongRuns(rule);
    endRuns();
    return worst;
  }

  /** Returns how many values have changed; NaN if one is missing, or has been so far. */
  private double markChanges(double[] row) {
    for (int j = 0; j < changes.length; j++) {
      // The two factors take the least difference that there is to above 1.
      changes[j] = Math.min(1, Math.abs(row[j] - latest[j]) * 0x1p1000 * 0x1p100);
    }
    return Vectors.dot(changes, 0, changes, 0, changes.length);
  }

  private void extendRuns() {
    for (int j = 0; j < runs.length; j++) {
      runs[j] += 1 - changes[j];
    }
  }

  /** A missing value neither extends a run nor ends it. */
  private void extendRunsBesideGaps(double[] row) {
    for (int j = 0; j < runs.length; j++) {
      if (Double.isNaN(row[j])) {
        absences[j]++;
        changes[j] = 0;
      } else {
        changes[j] = Double.isNaN(latest[j]) ? 1 : changes[j];
        runs[j] += 1 - changes[j];
        latest[j] = row[j];
      }
    }
  }

  /**
   * A freeze that ends counts only up to where it was noticed, so that it does not hide the next.
   */
  private double judgeLongRuns(IncidentRule rule) {
    double worst = 0;
    for (int j = 0; j < runs.length; j++) {
      if (runs[j] > SHORTEST_FREEZE && !rests(j)) {
        if (changes[j] == 0) {
          worst = Math.max(worst, freeze(j, rule));
        } else {
          double counted = Math.min(runs[j], allowed(j));
          absences[j] += runs[j] - counted;
          runs[j] = counted;
        }
      }
    }
    return worst;
  }

  /** Ends the runs of the values that have changed, and uses up {@link #changes}. */
  private void endRuns() {
    double[] ended = changes;
    for (int j = 0; j < ended.length; j++) {
      ended[j] *= runs[j];
      runs[j] -= ended[j];
    }
    Vectors.addMultiple(1, ended, earlier);
    for (int j = 0; j < ended.length; j++) {
      longest[j] = Math.max(longest[j], ended[j]);
    }
  }

  /** A frozen feature's run as a multiple of the longest that is allowed it; 0 for any other. */
  private double freeze(int j, IncidentRule rule) {
    if (runs[j] <= SHORTEST_FREEZE) {
      return 0;
    }
    double allowed = allowed(j);
    return runs[j] > allowed && runs[j] <= allowed + patience(rule) ? runs[j] / allowed : 0;
  }

  private double allowed(int j) {
    double before = rowsBeforeRun(j);
    if (rests(j) || before - earlier[j] < FEWEST_CHANGES) {
      return Double.POSITIVE_INFINITY;
    }
    double byChance = LOG_CHANCE / Math.log((earlier[j] + 1) / before);
    return Math.max(Math.max(SHORTEST_FREEZE, byChance), TIMES_LONGEST * longest[j]);
  }

  private boolean rests(int j) {
    return earlier[j] > RESTING_SHARE * rowsBeforeRun(j);
  }

  private double rowsBeforeRun(int j) {
    return rows - absences[j] - runs[j];
  }

  /** Whether a feature has been frozen for longer than the patience. */
  @Override
  public boolean hasAccepted(IncidentRule rule) {
    double patience = patience(rule);
    for (int j = 0; j < runs.length; j++) {
      double beyond = runs[j] - allowed(j) - patience;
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
  boolean isContinuous(int j) {
    return earlier[j] + runs[j] < RESTING_SHARE * (rows - absences[j]);
  }

  private static double patience(IncidentRule rule) {
    return rule.fixed() ? Double.POSITIVE_INFINITY : PATIENCE;
  }

  @Override
  public Section section() {
    return SECTION;
  }

  @Override
  public void writeTo(StateWriter out) {
    out.count(rows)
        .doubles(latest)
        .doubles(runs)
        .doubles(earlier)
        .doubles(longest)
        .doubles(absences)
        .section(ADJUSTED, part -> part.doubles(adjusted));
  }

  @Override
  public void restore(StateReader in) {
    rows = in.count();
    latest = in.doubles();
    runs = in.doubles();
    earlier = in.doubles();
    longest = in.doubles();
    absences = in.doubles();
    changes = new double[latest.length];
    in.restore(ADJUSTED, part -> adjusted = part.doubles());
  }
}
