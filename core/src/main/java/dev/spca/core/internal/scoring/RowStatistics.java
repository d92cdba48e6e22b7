package dev.spca.core.internal.scoring;

import dev.spca.core.Detector;
import dev.spca.core.Score;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Components;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Measures valid rows against one model. For one thread at a time. */
public final class RowStatistics {
  private static final int CULPRITS = 5;

  /** Keeps every statistic finite, however far out a row is and however small the variances. */
  private static final double CEILING = 1e300;

  private final SparseModel model;
  private final List<String> features;
  private final double[] center;
  private final double[] inverseScale;
  private final Projection projection;
  private final AnomalyStatistic statistic;
  private final double[] z;
  private double @Nullable [] totalVariances;

  public RowStatistics(SparseModel model) {
    this.model = model;
    Detector detector = model.detector();
    features = model.features();
    center = model.center();
    inverseScale = Arrays.stream(model.scale()).map(scale -> 1 / scale).toArray();
    projection =
        Projection.of(
            Components.loadings(features, model.components()),
            Matrix.ofRows(detector.scoreCovariance()));
    statistic =
        switch (detector.kind()) {
          case NEIGHBOURS -> new NeighbourStatistic(detector);
          case RESIDUALS -> new ResidualStatistic(projection, detector.variances());
        };
    z = new double[center.length];
  }

  public SparseModel model() {
    return model;
  }

  public List<String> features() {
    return features;
  }

  /** The anomaly alone, which is all that most rows need. */
  public double anomaly(double[] row) {
    standardize(row);
    return finite(statistic.of(z));
  }

  /** The least-squares scores alone. */
  public double[] scores(double[] row) {
    standardize(row);
    return projection.scores(z).map(RowStatistics::finite).data();
  }

  private void standardize(double[] row) {
    for (int j = 0; j < z.length; j++) {
      z[j] = (row[j] - center[j]) * inverseScale[j];
    }
  }

  /** A feature's centre, without the copy that the model would make. */
  public double center(int feature) {
    return center[feature];
  }

  /**
   * The standardised residuals of the row last given to {@link #anomaly}, valid until the next call
   * of any method. The first are the features' own, and NaN where a value is missing.
   */
  public double[] residuals() {
    return statistic.residuals();
  }

  /** For each feature, how far correcting it alone would lower these residuals' sum of squares. */
  public double[] savingsOf(double[] residuals) {
    return statistic.savingsOf(residuals);
  }

  /** For each residual, the variance that it gains from noise as strong as each feature itself. */
  public double[] noiseGains() {
    return statistic.noiseGains(totalVariances());
  }

  /** Each value's squared distance from its mean, in standard deviations; 0 if it is missing. */
  public double[] squaredDistances(double[] row) {
    double[] totals = totalVariances();
    double[] distances = new double[totals.length];
    for (int j = 0; j < totals.length; j++) {
      double value = (row[j] - center[j]) * inverseScale[j];
      distances[j] = totals[j] > 0 && !Double.isNaN(value) ? value * value / totals[j] : 0;
    }
    return distances;
  }

  private double[] totalVariances() {
    if (totalVariances == null) {
      totalVariances = statistic.totalVariances();
    }
    return totalVariances;
  }

  /** For each feature, how far correcting it alone would lower the latest row's anomaly. */
  public double[] savings() {
    return statistic.savings(z);
  }

  /** What a row's other values lead one to expect of each feature; NaN where it is missing. */
  public double[] expected(double[] row) {
    anomaly(row);
    double[] values = statistic.excesses(z);
    Arrays.setAll(values, j -> center[j] + (z[j] - values[j]) / inverseScale[j]);
    return values;
  }

  public Score.Statistics describe(double[] row) {
    double anomaly = anomaly(row);
    Matrix scores = projection.scores(z);
    double[] residual = projection.residual(z, scores);
    return new Score.Statistics(
        scores.map(RowStatistics::finite).data(),
        finite(projection.t2(scores)),
        finite(Vectors.dot(residual, 0, residual, 0, residual.length)),
        anomaly,
        contributions(anomaly));
  }

  private Map<String, Double> contributions(double anomaly) {
    double[] savings = statistic.savings(z);
    Map<String, Double> shares = new LinkedHashMap<>();
    for (int feature : Vectors.largest(savings, CULPRITS)) {
      shares.put(features.get(feature), Math.min(1, savings[feature] / anomaly));
    }
    return shares;
  }

  private static double finite(double value) {
    return Double.isNaN(value) ? CEILING : Vectors.clip(value, CEILING);
  }
}
