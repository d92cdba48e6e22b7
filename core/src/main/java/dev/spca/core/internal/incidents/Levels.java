package dev.spca.core.internal.incidents;

import dev.spca.core.SparseModel;
import dev.spca.core.internal.scoring.AnomalyHistogram;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.OptionalDouble;

/**
 * The levels T(k) = median + k·spread that the smoothed statistic is held against, from its own
 * past values. The spread reaches to their 99th percentile, but is never so small that noise which
 * is well behaved would cross T(1).
 */
public final class Levels {
  private static final double TAIL = 0.01;
  private static final double HIGHEST_NOTED = 1.25;
  private static final double FEWEST_ROWS = 100;

  /** The past values fade, so that they weigh three quarters of the stream, and at most so many. */
  private static final double WINDOW = 2500;

  /** The least spread, in standard deviations of the smoothed statistic of independent rows. */
  private static final double LEAST_SPREAD = 4.5;

  private AnomalyHistogram history;
  private int features;
  private double median = Double.NaN;
  private double spread = Double.NaN;

  Levels(int features) {
    this.features = features;
    history = new AnomalyHistogram(features);
  }

  Levels(StateReader in) {
    features = in.integer();
    median = in.number();
    spread = in.number();
    history = new AnomalyHistogram(features, in.doubles());
  }

  void writeTo(StateWriter out) {
    out.integer(features).number(median).number(spread).doubles(history.counts());
  }

  boolean areKnown() {
    return !Double.isNaN(median);
  }

  /** T(k); NaN until it is known. */
  double at(double k) {
    return median + k * spread;
  }

  /**
   * Notes a value. A fault counts as no more than a little above T(1), so that it does not hide the
   * next.
   */
  void add(double smoothed) {
    history.add(areKnown() ? Math.min(smoothed, at(HIGHEST_NOTED)) : smoothed);
  }

  /** Forgets the past values. The levels stay until there are new values enough. */
  void forget() {
    history.shrinkTo(0);
  }

  /** Allows for a model in which the statistic of a normal row is larger by a factor. */
  void rescale(int newFeatures, double factor) {
    features = newFeatures;
    history = history.rescaled(newFeatures, factor);
    median *= factor;
    spread *= factor;
  }

  /**
   * Reads the levels anew. Until there are values enough, the model's own limit stands in. A fixed
   * model's limit is a floor as well.
   */
  void renew(long rows, SparseModel model, boolean fixed) {
    history.shrinkTo(Math.max(FEWEST_ROWS + 1, Math.min(WINDOW, 0.75 * rows)));
    boolean enough = history.rows() >= FEWEST_ROWS;
    OptionalDouble limit = model.detector().limit(TAIL);
    if (!enough && (areKnown() || limit.isEmpty())) {
      return;
    }
    double counted = Math.max(1, countedFeatures(model));
    double tail = enough ? history.exceededByShare(TAIL) : limit.getAsDouble();
    median = enough ? history.exceededByShare(0.5) : Math.min(counted, tail);
    // Smoothing at the rate s leaves s / (2 − s) of the variance of χ², which is twice its mean.
    double rate = ControlChart.SMOOTHING;
    double deviation = Math.sqrt(2 * Math.max(median, counted) * rate / (2 - rate));
    spread =
        Math.max(
            (fixed ? Math.max(tail, limit.orElse(0)) : tail) - median,
            LEAST_SPREAD * deviation + 1);
  }

  public static long countedFeatures(SparseModel model) {
    long counted = 0;
    for (double variance : model.detector().variances()) {
      counted += variance > 0 ? 1 : 0;
    }
    return counted;
  }
}
