package dev.spca.core.internal.incidents;

import dev.spca.core.Incident;
import dev.spca.core.Score;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.scoring.RowStatistics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * Opens and closes one stream's incidents. It smooths the rows' {@link Innovations}, and holds them
 * against {@link Levels} from the stream's own past. A frozen feature ({@link Repeats}) and a
 * constant one that moves open an incident as well.
 */
public final class IncidentMonitor {
  /**
   * How rows are judged.
   *
   * @param sensitivity an incident opens above T(1 / sensitivity)
   * @param fixed whether the model is kept from learning a fault
   */
  public record Rule(double sensitivity, boolean fixed) {}

  /**
   * All that a monitor must keep.
   *
   * @param numbers as {@link #state} lays them out
   * @param baseline the model under which the open incident began, if another is in use now
   */
  public record State(List<double[]> numbers, @Nullable SparseModel baseline) {}

  /** Under a fixed model, an incident of so many rows is taken for a change of regime. */
  private static final int LASTING_ROWS = 300;

  static final double SMOOTHING = 0.2;

  /** The rows between renewals of the levels and the correlations. */
  private static final int PERIOD = 64;

  /** Up to so many rows, a model is so much better than one of half as many that it starts anew. */
  private static final long YOUNG = 512;

  /** Incidents that are at most so many rows apart are one series. */
  private static final long SERIES_GAP = 100;

  /** The rows of a series that count towards the levels: of a live model, and of a fixed one. */
  private static final long LONGEST_NOTED = 1000;

  private static final long LONGEST_NOTED_IF_FIXED = 20;

  /** The severity of a constant feature that has moved. */
  private static final double MOVED = 3;

  /** The rows after which a live model takes a frozen feature as normal. */
  private static final double FROZEN_PATIENCE = 5000;

  /** The rate at which the means of the anomaly and of the flagged rows follow the rows. */
  private static final double SLOW_RATE = 0.02;

  private Innovations innovations;
  private Repeats repeats;
  private final Levels levels;

  /** The features that the model leaves out because they have never varied. */
  private int[] constants;

  private long rows;
  private long incidents;
  private double smoothed;
  private double meanAnomaly;
  private double flaggedShare;

  /** Where the latest series of incidents, each soon after the last, began and ended. */
  private long seriesStart;

  private long seriesEnd;

  private @Nullable OpenIncident open;
  private @Nullable SparseModel baseline;

  // These are not stored.
  private @Nullable RowStatistics baselineStatistics;
  private boolean prepared;
  private double severity = Double.NaN;
  private @Nullable Incident change;

  /**
   * A monitor for a stream's first model.
   *
   * @param established whether the model has seen rows enough to know that a feature is constant
   */
  public IncidentMonitor(SparseModel model, boolean established) {
    int size = model.features().size();
    innovations = new Innovations(0);
    repeats = new Repeats().widened(size, 0);
    levels = new Levels(size);
    levels.renew(0, model, false);
    double[] variances = model.detector().variances();
    constants = Vectors.where(size, j -> established && variances[j] == 0);
    smoothed = Levels.countedFeatures(model);
    meanAnomaly = smoothed;
  }

  /** Takes over the arrays of a state. */
  public IncidentMonitor(State state) {
    Iterator<double[]> stored = state.numbers().iterator();
    double[] numbers = stored.next();
    rows = (long) numbers[0];
    incidents = (long) numbers[1];
    smoothed = numbers[2];
    meanAnomaly = numbers[3];
    flaggedShare = numbers[4];
    seriesStart = (long) numbers[5];
    seriesEnd = (long) numbers[6];
    constants = Arrays.stream(stored.next()).mapToInt(j -> (int) j).toArray();
    innovations = new Innovations(stored);
    repeats = new Repeats(stored);
    levels = new Levels(stored);
    open = stored.hasNext() ? new OpenIncident(stored) : null;
    baseline = state.baseline();
  }

  /**
   * A copy of {@code [rows, incidents, smoothed, meanAnomaly, flaggedShare, seriesStart, seriesEnd]
   * · constants[] · innovations · repeats · levels · the open incident, if any}.
   */
  public State state() {
    List<double[]> stored = new ArrayList<>();
    stored.add(
        new double[] {
          rows, incidents, smoothed, meanAnomaly, flaggedShare, seriesStart, seriesEnd
        });
    stored.add(Arrays.stream(constants).asDoubleStream().toArray());
    innovations.storeIn(stored);
    repeats.storeIn(stored);
    levels.storeIn(stored);
    if (open != null) {
      open.storeIn(stored);
    }
    return new State(stored.stream().map(double[]::clone).toList(), baseline);
  }

  /**
   * Judges the row whose anomaly {@code statistics} has just given.
   *
   * @param number the row's number in its stream
   * @param flagged whether the anomaly is above the alarm limit
   */
  public void observe(
      double[] row,
      long number,
      double anomaly,
      boolean flagged,
      RowStatistics statistics,
      Rule rule) {
    SparseModel model = statistics.model();
    prepare(statistics);
    rows++;
    change = null;
    // However high the statistic has been, it falls from T(2), so that an incident ends promptly.
    double from =
        levels.areKnown()
            ? Math.min(smoothed, levels.at(2 / Math.min(1, rule.sensitivity())))
            : smoothed;
    double kept = (1 - SMOOTHING) * (smoothed > 0 ? from / smoothed : 1);
    smoothed =
        (1 - SMOOTHING) * from
            + SMOOTHING * innovations.next(statistics.residuals(), rows, open == null);
    flaggedShare += SLOW_RATE * ((flagged ? 1 : 0) - flaggedShare);
    flaggedShare = flaggedShare < 1e-6 ? 0 : flaggedShare;
    double freeze = repeats.next(row, rows, frozenPatience(rule));
    if (levels.areKnown()) {
      double outright =
          Math.max(freeze > 0 ? 1 + Math.log(freeze) : 0, anyMoved(statistics) ? MOVED : 0);
      double most = (1 + model.detector().alarmRate()) / 2;
      if (rule.fixed() && flagged && flaggedShare > most) {
        outright = Math.max(outright, flaggedShare / most);
      }
      severity = Math.max(smoothed / (open == null ? levels.at(1) : open.unit()), outright);
      if (open != null) {
        closeIfCalm(open, row, number, anomaly, outright > 0, model, rule);
      } else if (outright > 0 || smoothed > levels.at(1 / rule.sensitivity())) {
        begin(number, model);
      }
      if (open != null) {
        open.add(severity, blame(row, statistics, rule), kept);
        change = open.firstRow() == number ? open.asOpen(model.features()) : change;
      }
    }
    learnFrom(anomaly, number, model, rule);
  }

  private void prepare(RowStatistics statistics) {
    if (!prepared) {
      int size = statistics.residuals().length;
      if (innovations.size() != size) {
        innovations = innovations.resized(Math.min(size, innovations.size()), size);
      }
      innovations.prepare(statistics.noiseGains(), statistics.model().rows());
      prepared = true;
    }
  }

  private void learnFrom(double anomaly, long number, SparseModel model, Rule rule) {
    if (open == null) {
      meanAnomaly += SLOW_RATE * (Math.min(anomaly, 4 * meanAnomaly + 1) - meanAnomaly);
    }
    // Under a fixed model a lasting fault must not raise the levels either.
    if (open == null
        || number - seriesStart < (rule.fixed() ? LONGEST_NOTED_IF_FIXED : LONGEST_NOTED)) {
      levels.add(smoothed);
    }
    if (rows % PERIOD == 0) {
      innovations.renew(PERIOD, rows, model.rows());
      levels.renew(rows, model, rule.fixed());
    }
  }

  private void begin(long number, SparseModel model) {
    double limit = model.detector().limit().orElse(levels.at(1));
    double margin = Math.max(limit - meanAnomaly, meanAnomaly - Levels.countedFeatures(model));
    open = new OpenIncident(++incidents, number, levels.at(1), meanAnomaly, margin);
    if (incidents == 1 || number - seriesEnd > SERIES_GAP) {
      seriesStart = number;
    }
  }

  private void closeIfCalm(
      OpenIncident incident,
      double[] row,
      long number,
      double anomaly,
      boolean outright,
      SparseModel model,
      Rule rule) {
    if (outright || smoothed > levels.at(0.5 / rule.sensitivity())) {
      incident.endCalm();
      return;
    }
    // The longer the trouble has lasted, the longer it must be calm.
    double needed = Math.min(100, 1 + 0.05 * (number - seriesStart));
    if (incident.calm(baseline == null ? anomaly : baselineAnomaly(baseline, row)) < needed) {
      return;
    }
    boolean learned = incident.hasChanged() || repeats.anyGivenUp(rows, frozenPatience(rule));
    if (learned && rule.fixed() && baseline == null) {
      incident.endCalm();
      return;
    }
    change =
        close(model, number - 1, learned ? Incident.Reason.LEARNED : Incident.Reason.RECOVERED)
            .orElseThrow();
  }

  private double baselineAnomaly(SparseModel before, double[] row) {
    if (baselineStatistics == null) {
      baselineStatistics = new RowStatistics(before);
    }
    return baselineStatistics.anomaly(row);
  }

  /** Closes the open incident, if there is one. */
  public Optional<Incident> close(SparseModel model, long lastRow, Incident.Reason reason) {
    Optional<Incident> closed =
        Optional.ofNullable(open).map(last -> last.asClosed(model.features(), lastRow, reason));
    open = null;
    baseline = null;
    baselineStatistics = null;
    seriesEnd = lastRow;
    return closed;
  }

  /** Each feature's part of the latest row's statistic. */
  private double[] blame(double[] row, RowStatistics statistics, Rule rule) {
    double[] blame = statistics.savingsOf(innovations.asResiduals());
    double[] distances = statistics.squaredDistances(row);
    double level = levels.at(1);
    for (int j = 0; j < blame.length; j++) {
      double freeze = repeats.freeze(j, rows, frozenPatience(rule));
      // Of two features that disagree, the one that is further from its mean is the likelier cause.
      double own = blame[j] + Math.min(distances[j], 3 * blame[j]);
      blame[j] = (Double.isFinite(own) ? own : 0) + (freeze > 0 ? MOVED * level : 0);
    }
    for (int j : constants) {
      blame[j] += hasMoved(j, statistics) ? MOVED * MOVED * level : 0;
    }
    return blame;
  }

  private boolean anyMoved(RowStatistics statistics) {
    for (int j : constants) {
      if (hasMoved(j, statistics)) {
        return true;
      }
    }
    return false;
  }

  private boolean hasMoved(int j, RowStatistics statistics) {
    double value = statistics.center(j);
    return Math.abs(repeats.latest()[j] - value) > 1e-12 * Math.abs(value);
  }

  private static double frozenPatience(Rule rule) {
    return rule.fixed() ? Double.POSITIVE_INFINITY : FROZEN_PATIENCE;
  }

  /**
   * Carries on under a new model.
   *
   * @param growth the factor by which features that have joined raise a normal row's statistic
   */
  public void use(SparseModel last, RowStatistics next, double growth) {
    SparseModel model = next.model();
    int size = model.features().size();
    if (open != null && baseline == null) {
      baseline = last;
    }
    if (growth > 1 || size > last.features().size()) {
      repeats = repeats.widened(size, rows);
      levels.rescale(size, growth);
      smoothed *= growth;
      meanAnomaly *= growth;
    }
    if (model.rows() <= YOUNG && Long.highestOneBit(model.rows()) > last.rows()) {
      levels.forget();
    }
    double[] counted = last.detector().variances();
    for (int j = 0; growth > 1 && j < Math.min(counted.length, innovations.size()); j++) {
      if (counted[j] == 0) {
        innovations.forget(j);
      }
    }
    int[] before = constants;
    double[] variances = model.detector().variances();
    constants =
        Vectors.where(
            size,
            j ->
                variances[j] == 0
                    && (Arrays.binarySearch(before, j) >= 0
                        || (repeats.isConstant(j) && !hasMoved(j, next))));
    prepared = false;
    prepare(next);
    next.anomaly(repeats.latest());
    innovations.restartFrom(next.residuals());
  }

  /** Whether a feature is a measurement that seldom repeats a value, and so is no count. */
  boolean isContinuous(int feature) {
    return repeats.isContinuous(feature, rows);
  }

  /** Whether the row of this number is the one with which the open incident has become lasting. */
  public boolean becameLasting(long number) {
    return open != null && number - open.firstRow() + 1 == LASTING_ROWS;
  }

  public boolean isOpen() {
    return open != null;
  }

  /** The open incident, as it stands. */
  public Optional<Incident> open(SparseModel model) {
    return Optional.ofNullable(open).map(incident -> incident.asOpen(model.features()));
  }

  /** The incident that the latest row opened or closed, if it did. */
  public Optional<Incident> change() {
    return Optional.ofNullable(change);
  }

  /** The score of the latest row. */
  public Score score(
      double[] row, long number, OptionalDouble limit, boolean alarm, RowStatistics statistics) {
    return new Score(
        number,
        Optional.of(statistics.describe(row)),
        limit,
        alarm,
        Double.isNaN(severity) ? OptionalDouble.empty() : OptionalDouble.of(severity),
        open != null,
        open == null
            ? List.of()
            : open.culprits(statistics.features(), row, statistics.expected(row)));
  }
}
