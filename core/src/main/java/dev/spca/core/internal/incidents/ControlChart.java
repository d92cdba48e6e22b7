package dev.spca.core.internal.incidents;

import dev.spca.core.SparseModel;
import dev.spca.core.internal.scoring.RowStatistics;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.stream.IntStream;

/**
 * The measure behind most incidents: an exponentially weighted mean of the rows' {@link
 * Innovations}, held against {@link Levels} from the stream's own past.
 */
final class ControlChart {
  static final Section SECTION = new Section("control chart", 3);
  private static final Section INTERRUPTED = new Section("interrupted", 3);

  static final double SMOOTHING = 0.2;

  /** The rows between renewals of the levels and the correlations. */
  private static final int PERIOD = 64;

  /** Up to so many rows, a model is so much better than one of half as many that it starts anew. */
  private static final long YOUNG = 512;

  private long rows;
  private double smoothed;
  private Innovations innovations = new Innovations(0);
  private Levels levels;

  /** Whether the next row does not follow on from the last. */
  private boolean interrupted;

  // These are not stored.
  private boolean prepared;
  private double carried;
  private double latest;

  ControlChart(SparseModel model) {
    levels = new Levels(model.features().size());
    levels.renew(0, model, false);
    smoothed = Levels.countedFeatures(model);
  }

  /** Takes the next row; a {@code normal} one may teach how slow each residual is. */
  void add(Observation row, boolean normal) {
    prepare(row.statistics());
    // However high the statistic has been, it falls from T(2), so that an incident ends promptly.
    double from =
        levels.areKnown()
            ? Math.min(smoothed, levels.at(2 / Math.min(1, row.rule().sensitivity())))
            : smoothed;
    carried = (1 - SMOOTHING) * (smoothed > 0 ? from / smoothed : 1);
    if (interrupted) {
      innovations.restartFrom(row.statistics().residuals());
      interrupted = false;
    }
    latest = innovations.next(row.statistics().residuals(), ++rows, normal);
    smoothed = (1 - SMOOTHING) * from + SMOOTHING * latest;
  }

  void interrupt() {
    interrupted = true;
  }

  /** What the latest row shows, in an incident that opened at the level {@code unit}. */
  Criticality.Evidence evidence(Observation row, double unit, double signalled) {
    double median = Math.min(levels.at(0), 0.9 * unit);
    return new Criticality.Evidence(
        Math.max((latest - median) / (unit - median), signalled),
        innovations.spikes(),
        Math.min(latest, row.anomaly()) > unit || signalled > 0);
  }

  /** Ends the latest row, which counts towards the levels if it is {@code usual}. */
  void learn(Observation row, boolean usual) {
    if (usual) {
      levels.add(smoothed);
    }
    if (rows % PERIOD == 0) {
      innovations.renew(PERIOD, rows, row.model().rows());
      levels.renew(rows, row.model(), row.rule().fixed());
    }
  }

  boolean hasLevels() {
    return levels.areKnown();
  }

  /** The level T(k). */
  double level(double k) {
    return levels.at(k);
  }

  double value() {
    return smoothed;
  }

  /** The share of the value before the latest row that is still in it. */
  double carried() {
    return carried;
  }

  /** Each feature's part of the latest row's statistic. */
  double[] blame(Observation row) {
    double[] blame = row.statistics().savingsOf(innovations.asResiduals());
    double[] distances = row.statistics().squaredDistances(row.values());
    for (int j = 0; j < blame.length; j++) {
      // Of two features that disagree, the one that is further from its mean is the likelier cause.
      double own = blame[j] + Math.min(distances[j], 3 * blame[j]);
      blame[j] = Double.isFinite(own) ? own : 0;
    }
    return blame;
  }

  void rearrange(int[] places) {
    innovations = innovations.rearranged(places);
  }

  /** Carries on under a new model, from each feature's {@code latest} value. */
  void use(SparseModel last, RowStatistics next, double growth, double[] latest) {
    int size = next.features().size();
    if (growth != 1 || size != last.features().size()) {
      levels.rescale(size, growth);
      smoothed *= growth;
    }
    long modelRows = next.model().rows();
    if (modelRows <= YOUNG && Long.highestOneBit(modelRows) > last.rows()) {
      levels.forget();
    }
    double[] counted = last.detector().variances();
    for (int j = 0;
        growth > 1
            && next.model().breadth().isEmpty()
            && j < Math.min(counted.length, innovations.size());
        j++) {
      if (counted[j] == 0) {
        innovations.forget(j);
      }
    }
    prepared = false;
    prepare(next);
    next.anomaly(latest);
    innovations.restartFrom(next.residuals());
  }

  private void prepare(RowStatistics statistics) {
    if (!prepared) {
      int size = statistics.residuals().length;
      if (innovations.size() != size) {
        innovations = innovations.rearranged(IntStream.range(0, size).toArray());
      }
      innovations.prepare(statistics.model(), statistics.noiseGains());
      prepared = true;
    }
  }

  void writeTo(StateWriter out) {
    out.count(rows).number(smoothed);
    innovations.writeTo(out);
    levels.writeTo(out);
    out.section(INTERRUPTED, part -> part.flag(interrupted));
  }

  void restore(StateReader in) {
    rows = in.count();
    smoothed = in.number();
    innovations = new Innovations(in);
    levels = new Levels(in);
    in.restore(INTERRUPTED, part -> interrupted = part.flag());
  }
}
