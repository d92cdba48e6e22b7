package dev.spca.core.internal.online;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.linalg.RunningGram;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Covariance;
import dev.spca.core.internal.model.PackedCovariance;
import dev.spca.core.internal.model.PairwiseCovariance;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import dev.spca.core.internal.wide.NameMoments;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The weighted mean and covariance of the rows so far, with forgetting and missing values.
 *
 * <p>Deviations are taken from the updated mean, and the old moments are moved to it (Chan, Golub
 * and LeVeque), so a large offset costs no precision. A feature's mean and variance are those of
 * its values, and a correlation is that of the rows that had both features ({@link
 * PairwiseUpdate}). An entry is stored times the roots of its two features' coverage.
 */
final class RunningMoments {
  static final Section SECTION = new Section("moments", 2);

  /** A deviation below this share of the mean is the mean's own rounding error. */
  private static final double ROUNDING = 1e-14;

  /** Beside a feature that is this many times larger, products of a feature's values underflow. */
  private static final double DWARFED = 1e60;

  /** For a feature that has had this share of the rows, a plain update is right to 10⁻⁵. */
  private static final double NEARLY_ALL = 0.99;

  /** Up to this many features, an eigendecomposition costs less than the rest of a model. */
  private static final int MAX_REPAIRED = 400;

  /** A feature that has had this share of the rows since it joined is no longer late. */
  private static final double CAUGHT_UP = 0.9;

  /** A late feature counts towards alarms once its variance rests on so many values. */
  private static final double VALUES_TO_ALARM = 500;

  private final double[] mean;
  private final double[] featureWeights;
  private RunningGram moments;

  /** For each feature, the share of the weight from before it joined; empty if none has. */
  private final double[] missed;

  private double weight;
  private double squaredWeights;

  /** Whether the triangle belongs to another object, and must not change. */
  private boolean borrowed;

  RunningMoments(int features) {
    this(
        new double[features],
        new double[features],
        PackedSymmetric.zeros(features),
        0,
        0,
        new double[0]);
  }

  private RunningMoments(
      double[] mean,
      double[] featureWeights,
      PackedSymmetric moments,
      double weight,
      double squaredWeights,
      double[] missed) {
    this.mean = mean;
    this.featureWeights = featureWeights;
    this.moments = new RunningGram(moments);
    this.weight = weight;
    this.squaredWeights = squaredWeights;
    this.missed = missed;
  }

  /** As if {@code rows} complete rows with these moments had been seen. */
  static RunningMoments of(double[] mean, PackedSymmetric covariance, double rows) {
    double[] weights = new double[mean.length];
    Arrays.fill(weights, rows);
    return new RunningMoments(mean.clone(), weights, covariance, rows, rows, new double[0]);
  }

  /** These moments, with further features that have missed all the rows so far. */
  RunningMoments widened(int size) {
    double[] shares = Arrays.copyOf(missed, size);
    Arrays.fill(shares, mean.length, size, 1);
    return new RunningMoments(
        Arrays.copyOf(mean, size),
        Arrays.copyOf(featureWeights, size),
        moments.whole().widened(size),
        weight,
        squaredWeights,
        shares);
  }

  /**
   * A copy. A borrowed one shares the triangle until it adds rows, and so until then is valid only
   * while these moments stay as they are.
   */
  RunningMoments copy(boolean borrow) {
    RunningMoments copy =
        new RunningMoments(
            mean.clone(),
            featureWeights.clone(),
            borrow ? moments.whole() : moments.whole().copy(),
            weight,
            squaredWeights,
            missed.clone());
    copy.borrowed = borrow;
    return copy;
  }

  boolean isBorrowed() {
    return borrowed;
  }

  /** Does some work that adds no rows, and takes many products with the covariance. */
  <T> T whileConstant(Supplier<T> work) {
    return moments.whole().whileConstant(work);
  }

  /**
   * Adds rows, and turns them into their block.
   *
   * @param rows one row after another, with room for one more; overwritten
   */
  Block add(double[] rows, int count, double halfLife, boolean center) {
    int size = mean.length;
    double decay = Math.pow(0.5, 1 / halfLife);
    double carried = Math.pow(decay, count);
    double[] row = new double[size]; // the JIT vectorises a loop only if its arrays share an index
    double[] sums = new double[size];
    double[] absent = new double[size];
    if (center) {
      startMeans(rows, count);
    }
    double added = 0;
    double rowWeight = 1;
    squaredWeights *= carried * carried;
    for (int at = (count - 1) * size; at >= 0; at -= size, rowWeight *= decay) {
      System.arraycopy(rows, at, row, 0, size);
      addDeviations(row, rowWeight, sums);
      added += rowWeight;
      squaredWeights += rowWeight * rowWeight;
    }
    int[] gappy = Vectors.where(size, j -> Double.isNaN(sums[j]));
    for (int j : gappy) {
      sums[j] = 0;
      rowWeight = 1;
      for (int at = (count - 1) * size + j; at >= 0; at -= size, rowWeight *= decay) {
        if (Double.isNaN(rows[at])) {
          absent[j] += rowWeight;
        } else {
          sums[j] += rowWeight * (rows[at] - mean[j]);
        }
      }
    }
    Gaps gaps = gappy.length == 0 ? Gaps.NONE : new Gaps(rows, count, size, gappy, added / count);
    int[] uneven =
        Vectors.where(size, j -> absent[j] > 0 || featureWeights[j] < NEARLY_ALL * weight);
    double[] earlierWeights = uneven.length == 0 ? featureWeights : featureWeights.clone();
    for (int j = 0; j < size; j++) {
      double old = carried * featureWeights[j];
      featureWeights[j] = old + (added - absent[j]);
      double move = center && featureWeights[j] > 0 ? sums[j] / featureWeights[j] : 0;
      mean[j] += move;
      rows[count * size + j] = Math.sqrt(old) * move;
    }
    double root = 1;
    for (int at = (count - 1) * size; at >= 0; at -= size, root *= Math.sqrt(decay)) {
      System.arraycopy(rows, at, row, 0, size);
      toDeviations(row, root);
      System.arraycopy(row, 0, rows, at, size);
      for (int j : gappy) {
        rows[at + j] = Double.isNaN(rows[at + j]) ? 0 : rows[at + j];
      }
    }
    double total = carried * weight + added;
    Block block =
        new Block(rows, size, count + 1, count, carried * weight / total, 1 / total, gaps);
    weight = total;
    Arrays.setAll(missed, j -> missed[j] * block.keep());
    moments = borrowed ? new RunningGram(moments.whole().copy()) : moments;
    moments.update(block.keep(), block.weight(), rows, block.columns());
    if (uneven.length > 0) {
      new PairwiseUpdate(moments.whole(), block, earlierWeights).correct(uneven);
    }
    return block;
  }

  private void addDeviations(double[] row, double factor, double[] sums) {
    for (int j = 0; j < row.length; j++) {
      sums[j] += factor * (row[j] - mean[j]);
    }
  }

  private void toDeviations(double[] row, double factor) {
    for (int j = 0; j < row.length; j++) {
      row[j] = factor * (row[j] - mean[j]);
    }
  }

  /** A feature's mean starts at its first value, so that a constant deviates by exactly nothing. */
  private void startMeans(double[] rows, int count) {
    for (int j = 0; j < mean.length; j++) {
      for (int i = 0; featureWeights[j] == 0 && i < count; i++) {
        if (!Double.isNaN(rows[i * mean.length + j])) {
          mean[j] = rows[i * mean.length + j];
          break;
        }
      }
    }
  }

  int features() {
    return mean.length;
  }

  /** The rows' total weight: their number, unless they are being forgotten. */
  double weight() {
    return weight;
  }

  /** The weight of the rows in which a feature was present. */
  double weight(int feature) {
    return featureWeights[feature];
  }

  /** The number of equally weighted rows that would give as precise a covariance. */
  double effectiveRows() {
    return weight * weight / squaredWeights;
  }

  double mean(int feature) {
    return mean[feature];
  }

  double[] means() {
    return mean.clone();
  }

  /** The standard deviation; exactly 0 for a feature that is constant or all but absent. */
  private double deviation(int feature, double moment) {
    if (featureWeights[feature] < 1.5) {
      return 0;
    }
    double deviation = Math.sqrt(moment / coverage(feature));
    return deviation > 1e-150 && deviation > ROUNDING * Math.abs(mean[feature]) ? deviation : 0;
  }

  double[] deviations() {
    double[] deviations = moments.diagonal(); // first, so that its cache misses overlap
    for (int j = 0; j < deviations.length; j++) {
      deviations[j] = deviation(j, deviations[j]);
    }
    return deviations;
  }

  private double coverage(int feature) {
    return featureWeights[feature] / weight;
  }

  /** The share of the weight in which each feature was present. */
  double[] coverage() {
    return IntStream.range(0, mean.length).mapToDouble(this::coverage).toArray();
  }

  /** The covariance of two features, in the rows' own units. */
  double entry(int first, int second) {
    double stored = moments.whole().get(first, second);
    return stored == 0
        ? 0
        : stored * weight / Math.sqrt(featureWeights[first] * featureWeights[second]);
  }

  /** What rows are divided by. */
  double[] scales(boolean standardize) {
    return Arrays.stream(deviations()).map(each -> standardize && each > 0 ? each : 1).toArray();
  }

  /** What takes a block's deviations into the units of {@link #covariance}. */
  double[] blockFactors(boolean standardize) {
    double[] factors = factors(standardize);
    for (int j = 0; j < factors.length; j++) {
      factors[j] *= Math.sqrt(coverage(j));
    }
    return factors;
  }

  /** What takes the stored moments into the units of {@link #covariance}. */
  private double[] factors(boolean standardize) {
    double[] factors = deviations();
    double least = standardize ? 0 : Vectors.max(factors) / DWARFED;
    for (int j = 0; j < factors.length; j++) {
      double deviation = factors[j];
      factors[j] =
          deviation > least ? 1 / (Math.sqrt(coverage(j)) * (standardize ? deviation : 1)) : 0;
    }
    return factors;
  }

  /** A view, valid until the next mini-batch. */
  Covariance covariance(boolean standardize) {
    return covariance(standardize, feature -> true);
  }

  /**
   * The covariance that components are fitted to: semi-definite if it is small enough, and without
   * the features that have had only a handful of values.
   */
  Covariance forComponents(boolean standardize) {
    Covariance pairwise =
        covariance(standardize, j -> weight(j) >= Math.min(NameMoments.FEWEST_VALUES, weight / 4));
    int size = mean.length;
    if (size > MAX_REPAIRED || Arrays.stream(featureWeights).allMatch(w -> w == weight || w == 0)) {
      return pairwise;
    }
    Matrix whole = pairwise.columns(IntStream.range(0, size).toArray());
    return PackedCovariance.of(PairwiseCovariance.semiDefinite(whole).toMatrix());
  }

  /** The covariance that alarms rest on. It leaves out features that have only just joined. */
  Covariance forAlarms(boolean standardize) {
    IntPredicate settled =
        j -> missed.length == 0 || 1 - missed[j] >= CAUGHT_UP || weight(j) >= VALUES_TO_ALARM;
    return PairwiseCovariance.forAlarms(
        covariance(standardize, settled), coverage(), effectiveRows());
  }

  /** The same view, in which only the chosen features vary. */
  private Covariance covariance(boolean standardize, IntPredicate chosen) {
    double[] factors = factors(standardize);
    Arrays.setAll(factors, j -> chosen.test(j) ? factors[j] : 0);
    return new PackedCovariance(moments.whole(), factors);
  }

  /** {@code mean[] · featureWeights[] · triangle[] · weight · squaredWeights · missed[]} */
  void writeTo(StateWriter out) {
    out.doubles(mean)
        .doubles(featureWeights)
        .triangle(moments.whole())
        .number(weight)
        .number(squaredWeights)
        .doubles(missed);
  }

  static RunningMoments readFrom(StateReader in) {
    return new RunningMoments(
        in.doubles(),
        in.doubles(),
        in.triangle(),
        in.number(),
        in.number(),
        in.version() >= 2 ? in.doubles() : new double[0]);
  }
}
