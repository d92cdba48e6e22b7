package dev.spca.core.internal.scoring;

import dev.spca.core.Detector;
import dev.spca.core.Score;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Components;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Measures valid rows against one model. For one thread at a time. */
public final class RowStatistics {
  private static final int CULPRITS = 5;

  /** Keeps every statistic finite, however far out a row is and however small the variances. */
  private static final double CEILING = 1e300;

  private final List<String> features;
  private final double[] center;
  private final double[] inverseScale;
  private final Projection projection;
  private final AnomalyStatistic statistic;
  private final double[] z;

  public RowStatistics(SparseModel model) {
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

  public List<String> features() {
    return features;
  }

  /** The anomaly alone, which is all that most rows need. */
  public double anomaly(double[] row) {
    for (int j = 0; j < z.length; j++) {
      z[j] = (row[j] - center[j]) * inverseScale[j];
    }
    return finite(statistic.of(z));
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
    return Collections.unmodifiableMap(shares);
  }

  private static double finite(double value) {
    return Double.isNaN(value) ? CEILING : Vectors.clip(value, CEILING);
  }
}
