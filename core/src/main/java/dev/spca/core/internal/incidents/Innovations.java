package dev.spca.core.internal.incidents;

import dev.spca.core.Breadth;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Directions;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.Arrays;

/**
 * What is new in each of a row's standardised residuals r, given the row before:
 *
 * <pre>
 * term = max((rₜ − φrₜ₋₁)² / (1 − φ²), τ(rₜ² − 4))
 * </pre>
 *
 * <p>The first part finds a jump in a slow sensor, and the second keeps a lasting offset counting.
 * The lag-one correlation is φ = 1 − mean(Δr²) / 2. The trust τ in an offset grows with the number
 * of independent rows behind the model, of which a slow sensor gives few.
 */
final class Innovations {
  /**
   * Noise of this share of each feature's variance is allowed for, so that rounding is no fault.
   */
  private static final double RIDGE = 0.003;

  private static final double LARGEST_CORRELATION = 0.995;

  /** The independent rows at which an offset counts by half. */
  private static final double HALF_TRUST_ROWS = 300;

  private static final int MOST_EXCUSED = 2;
  private static final double USUAL_OFFSET = 4;
  private static final double LARGEST_RESIDUAL = 1e6;

  /** A larger Δr² is a fault, which says nothing about how slow a sensor is. */
  private static final double LARGEST_CHANGE = 100;

  /** The rows over which Δr² is averaged, at most. */
  private static final double MEMORY = 5000;

  private final double[] current;
  private final double[] meanChanges;
  private final double[] recentChanges;
  private final SpikeHabits habits;

  // These follow from the model and the mean changes.
  private final double[] damping;
  private final double[] correlations;
  private final double[] precisions;
  private final double[] trust;

  /** The halves of a direction share one variance, and so their changes count together. */
  private int[] partners = {};

  /** Sparse rows are events, in which one says nothing of the next. */
  private boolean independent;

  // These are of the latest row.
  private final double[] previous;
  private final double[] terms;
  private final int[] unusual;
  private int unusualCount;

  Innovations(int size) {
    this(new double[size], new double[size], new double[size], new SpikeHabits(size));
    Arrays.fill(meanChanges, Double.NaN);
  }

  Innovations(StateReader in) {
    this(in.doubles(), in.doubles(), in.doubles(), new SpikeHabits(in::doubles));
  }

  private Innovations(
      double[] current, double[] meanChanges, double[] recentChanges, SpikeHabits habits) {
    this.current = current;
    this.meanChanges = meanChanges;
    this.recentChanges = recentChanges;
    this.habits = habits;
    damping = new double[current.length];
    correlations = new double[current.length];
    precisions = new double[current.length];
    trust = new double[current.length];
    previous = new double[current.length];
    terms = new double[current.length];
    unusual = new int[current.length];
  }

  void writeTo(StateWriter out) {
    out.doubles(current).doubles(meanChanges).doubles(recentChanges);
    habits.writeTo(out);
  }

  /**
   * What is known of the residuals at some places; nothing for one that is negative or past the
   * end.
   */
  Innovations rearranged(int[] places) {
    return new Innovations(
        new double[places.length],
        Vectors.gather(meanChanges, places, Double.NaN),
        Vectors.gather(recentChanges, places, Double.NaN),
        habits.rearranged(places));
  }

  int size() {
    return current.length;
  }

  /** Forgets how slow a residual is, which was 0 as long as the model left its feature out. */
  void forget(int j) {
    meanChanges[j] = Double.NaN;
    recentChanges[j] = Double.NaN;
  }

  /** Takes a model, and its noise gains. */
  void prepare(SparseModel model, double[] noiseGains) {
    independent = model.breadth().filter(Breadth::absentIsZero).isPresent();
    partners = Directions.partners(model.features());
    Arrays.setAll(damping, j -> 1 / Math.sqrt(1 + RIDGE * noiseGains[j]));
    derive(model.rows());
  }

  /** Takes the residuals that a new model gives the row before the next. */
  void restartFrom(double[] residuals) {
    Arrays.setAll(current, j -> Double.isNaN(residuals[j]) ? 0 : damped(residuals[j], j));
  }

  /**
   * The sum of the terms of the next row. A missing residual adds 1, as a normal one does.
   *
   * @param normal whether the row may teach how slow each residual is
   */
  double next(double[] residuals, long row, boolean normal) {
    int size = current.length;
    System.arraycopy(current, 0, previous, 0, size);
    for (int j = 0; j < size; j++) {
      current[j] = residuals[j] * damping[j];
    }
    for (int j = 0; j < size; j++) {
      double innovation = current[j] - correlations[j] * previous[j];
      terms[j] = innovation * innovation * precisions[j];
    }
    for (int j = 0; j < size; j++) {
      terms[j] = Math.max(terms[j], trust[j] * (current[j] * current[j] - USUAL_OFFSET));
    }
    double sum = sumUsual();
    int spikes = 0;
    for (int k = 0; k < unusualCount; k++) {
      spikes += bound(unusual[k]) ? 1 : 0;
    }
    for (int k = 0; k < unusualCount; k++) {
      excuseHabit(unusual[k], spikes, row, normal);
      sum += terms[unusual[k]];
    }
    if (normal) {
      addChanges();
    } else {
      addUsualChanges();
    }
    return sum;
  }

  /**
   * Adds up the usual terms, and lists those that are large or missing. No term is negative, so
   * four can share one test.
   */
  private double sumUsual() {
    unusualCount = 0;
    double sum = 0;
    int j = 0;
    for (; j < terms.length - 3; j += 4) {
      double four = (terms[j] + terms[j + 1]) + (terms[j + 2] + terms[j + 3]);
      sum += four <= SpikeHabits.SPIKE ? four : sumUsual(j, j + 4);
    }
    return sum + sumUsual(j, terms.length);
  }

  private double sumUsual(int from, int to) {
    double sum = 0;
    for (int j = from; j < to; j++) {
      if (terms[j] <= SpikeHabits.SPIKE) {
        sum += terms[j];
      } else {
        unusual[unusualCount++] = j;
      }
    }
    return sum;
  }

  /** Makes a large or missing term finite, and says whether it is a spike. */
  private boolean bound(int j) {
    if (Double.isNaN(current[j])) {
      // Makes up the usual change, so that a long absence does not pass for a slow sensor.
      double fall = 1 - correlations[j];
      recentChanges[j] += fall * fall * (1 - Math.min(1, previous[j] * previous[j]));
      passOver(j);
      return false;
    }
    current[j] = Vectors.clip(current[j], LARGEST_RESIDUAL);
    terms[j] = Math.min(terms[j], LARGEST_RESIDUAL * LARGEST_RESIDUAL);
    return true;
  }

  /** Passes over a habitual spike. Many spikes at once are never a habit. */
  private void excuseHabit(int j, int spikes, long row, boolean normal) {
    if (terms[j] > SpikeHabits.SPIKE
        && habits.excuses(j, terms[j], row, normal)
        && spikes <= MOST_EXCUSED + terms.length / 50) {
      passOver(j);
    }
  }

  private void addChanges() {
    for (int j = 0; j < current.length; j++) {
      double change = current[j] - previous[j];
      recentChanges[j] += Math.min(change * change, LARGEST_CHANGE);
    }
  }

  private void addUsualChanges() {
    for (int j = 0; j < current.length; j++) {
      recentChanges[j] += Double.isNaN(meanChanges[j]) ? 2 : meanChanges[j];
    }
  }

  /** Treats a residual as if it had been as expected, so that the next is held to the last one. */
  private void passOver(int j) {
    terms[j] = 1;
    current[j] = correlations[j] * previous[j];
    recentChanges[j] += 1 / precisions[j];
  }

  private double damped(double residual, int j) {
    return Vectors.clip(residual * damping[j], LARGEST_RESIDUAL);
  }

  /** How many of the latest row's terms are spikes that no habit excuses. */
  int spikes() {
    return (int)
        Arrays.stream(unusual, 0, unusualCount).filter(j -> terms[j] > SpikeHabits.SPIKE).count();
  }

  /** Residuals that point as the latest row's do, and whose squares are its terms. */
  double[] asResiduals() {
    double[] roots = new double[terms.length];
    for (int j = 0; j < roots.length; j++) {
      boolean offset = terms[j] <= current[j] * current[j];
      roots[j] = Math.copySign(Math.sqrt(terms[j]), offset ? current[j] : current[j] - previous[j]);
    }
    return roots;
  }

  /** Renews the correlations from the last {@code recent} of so many rows. */
  void renew(int recent, long rows, long modelRows) {
    double weight = recent / Math.max(recent, Math.min(MEMORY, rows / 2.0));
    for (int j = 0; j < meanChanges.length; j++) {
      double mean = recentChanges[j] / recent;
      meanChanges[j] =
          Double.isNaN(meanChanges[j]) ? mean : meanChanges[j] + weight * (mean - meanChanges[j]);
      recentChanges[j] = 0;
    }
    habits.fade(recent);
    derive(modelRows);
  }

  private void derive(long modelRows) {
    for (int j = 0; j < meanChanges.length; j++) {
      double shared = j < partners.length && partners[j] >= 0 ? meanChanges[partners[j]] : 0;
      double estimate = 1 - (meanChanges[j] + shared) / 2;
      double correlation =
          estimate > 0 && !independent ? Math.min(LARGEST_CORRELATION, estimate) : 0;
      correlations[j] = correlation;
      precisions[j] = 1 / (1 - correlation * correlation);
      trust[j] =
          (1 - correlation)
              / (1 - correlation + HALF_TRUST_ROWS / Math.max(1, modelRows) * (1 + correlation));
    }
  }
}
