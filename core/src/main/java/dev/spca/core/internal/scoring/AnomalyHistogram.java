package dev.spca.core.internal.scoring;

import dev.spca.core.Detector;
import dev.spca.core.internal.linalg.Vectors;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * The distribution of past anomaly scores, from which alarm limits are read. Real data is not
 * Gaussian, and χ² limits give several times the false alarms asked for.
 *
 * <p>Bins are even in asinh(log(anomaly / features) / √(2 / features)): finest where normal rows
 * fall, for any number of features, and still covering any value. Histograms of the same features
 * can be added.
 */
public final class AnomalyHistogram {
  public static final int BINS = 400;

  private static final double LOWEST = -4;
  private static final double WIDTH = 0.025;
  private static final int NOTCH = 6;

  /** A limit is given only when this many rows are expected above it. */
  private static final double EXPECTED_ABOVE = 2;

  private static final double FEWEST_ROWS = 50;
  private static final double[] USUAL_RATES = {0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001, 1e-4};

  private final double features;
  private final double deviation;
  private final double[] counts;

  public AnomalyHistogram(int features) {
    this(features, new double[BINS]);
  }

  /** Wraps {@code counts} without copying it. */
  public AnomalyHistogram(int features, double[] counts) {
    this.features = features;
    this.deviation = Math.sqrt(2.0 / features);
    this.counts = counts;
  }

  public double[] counts() {
    return counts;
  }

  public void add(double anomaly) {
    counts[bin(anomaly)]++;
  }

  /**
   * Counts an anomaly as no more than a notch above a limit, so that it can raise it only so far.
   */
  public void addCapped(double anomaly, double limit) {
    counts[Math.min(bin(anomaly), bin(limit) + NOTCH)]++;
  }

  private int bin(double anomaly) {
    double x = Math.log(Math.max(anomaly / features, 1e-300)) / deviation;
    double position = Math.copySign(Math.log(Math.abs(x) + Math.sqrt(x * x + 1)), x);
    return (int) Math.max(0, Math.min(BINS - 1, (position - LOWEST) / WIDTH));
  }

  /** The histogram of the same anomalies, multiplied by a factor, in the bins of more features. */
  public AnomalyHistogram rescaled(int newFeatures, double factor) {
    AnomalyHistogram result = new AnomalyHistogram(newFeatures);
    for (int bin = 0; bin < BINS; bin++) {
      result.counts[result.bin(factor * anomalyAt(bin + 0.5))] += counts[bin];
    }
    return result;
  }

  /** Forgets evenly, until at most {@code rows} rows' weight is left. */
  public void shrinkTo(double rows) {
    double total = Vectors.sum(counts);
    for (int i = 0; i < BINS && total > rows; i++) {
      counts[i] *= rows / total;
    }
  }

  /** The fewest rows that give a limit for the rate. */
  public static double rowsNeeded(double alarmRate) {
    return Math.max(FEWEST_ROWS, EXPECTED_ABOVE / alarmRate);
  }

  /** Limits for the usual rates and for {@code alarmRate}, as far as there are rows enough. */
  public List<Detector.Limit> limits(double alarmRate) {
    double total = Vectors.sum(counts);
    List<Detector.Limit> limits = new ArrayList<>();
    DoubleStream.concat(DoubleStream.of(USUAL_RATES), DoubleStream.of(alarmRate))
        .distinct()
        .filter(rate -> total >= rowsNeeded(rate) - 1e-6)
        .forEach(
            rate -> limits.add(new Detector.Limit(rate, exceededBy(rate * (total + 1) - 0.5))));
    limits.sort(Comparator.comparingDouble(Detector.Limit::rate).reversed());
    return limits;
  }

  /** The value that a share of the rows exceeds. */
  public double exceededByShare(double share) {
    return exceededBy(share * rows());
  }

  /** The weight of the rows that have not been forgotten. */
  public double rows() {
    return Vectors.sum(counts);
  }

  private double exceededBy(double rows) {
    int bin = BINS - 1;
    double left = rows;
    for (; bin > 0 && counts[bin] < left; bin--) {
      left -= counts[bin];
    }
    return anomalyAt(bin + 1 - left / Math.max(counts[bin], left));
  }

  private double anomalyAt(double bins) {
    double position = LOWEST + WIDTH * bins;
    return Math.min(1e299, features * Math.exp(Math.sinh(position) * deviation));
  }
}
