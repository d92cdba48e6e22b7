package dev.spca.batch.internal.fit;

import dev.spca.core.Detector;
import dev.spca.core.InvalidInputException;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.scoring.AnomalyHistogram;
import dev.spca.core.internal.scoring.RowStatistics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.GammaDistribution;

/**
 * Sets a model's alarm limits from the anomalies of its rows, each scored by a detector that was
 * fitted without it ({@link Folds}), or by the model itself if the rows are few.
 *
 * <p>If their mean is below what new rows are expected to have, the quantiles are raised by the
 * difference. Rates too low for so few rows, and all rates of a model fitted to a covariance
 * matrix, take the limits of Gaussian rows: a scaled χ².
 */
final class AlarmLimits {
  private static final double[] GAUSSIAN_RATES = {0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001};

  /** Only the rounding errors of far larger features lead past this, where the limits overflow. */
  private static final double MAX_MEAN_ANOMALY = 1e100;

  private AlarmLimits() {}

  /** A site's reply: the histogram of its rows' anomalies, and their sum. */
  record Tally(double[] histogram, double anomalySum) {}

  static Tally tally(SparseModel model, Stream<double[]> rows) {
    RowStatistics statistics = new RowStatistics(model);
    return tally(model, rows.mapToDouble(statistics::anomaly).iterator());
  }

  static Tally tally(Folds.Refits refits, Stream<double[]> rows, int count) {
    List<RowStatistics> runs =
        refits.runs().stream().map(run -> new RowStatistics(run.applyTo(refits.model()))).toList();
    Iterator<double[]> each = rows.iterator();
    return tally(
        refits.model(),
        IntStream.range(0, count)
            .mapToDouble(i -> runs.get(Folds.of(i, count)).anomaly(each.next()))
            .iterator());
  }

  private static Tally tally(SparseModel model, PrimitiveIterator.OfDouble anomalies) {
    AnomalyHistogram histogram = new AnomalyHistogram(model.features().size());
    double sum = 0;
    while (anomalies.hasNext()) {
      double anomaly = anomalies.nextDouble();
      histogram.add(anomaly);
      sum += anomaly;
    }
    return new Tally(histogram.counts(), sum);
  }

  static SparseModel apply(SparseModel model, Tally tally) {
    double[] counts = tally.histogram();
    double scored = Vectors.sum(counts);
    double fitted = scored > 0 ? tally.anomalySum() / scored : 0;
    if (!(fitted < MAX_MEAN_ANOMALY)) {
      throw new InvalidInputException(
          "the features differ too much in size for the rows to be scored; use --standardize");
    }
    Detector detector = model.detector();
    double terms = (double) Arrays.stream(detector.variances()).filter(v -> v > 0).count();
    double expected = expectedOnNewRows(model, terms, fitted);
    double raise = fitted > 0 ? Math.max(1, expected / fitted) : 1;

    List<Detector.Limit> limits = new ArrayList<>();
    for (Detector.Limit seen :
        new AnomalyHistogram(model.features().size(), counts).limits(detector.alarmRate())) {
      limits.add(new Detector.Limit(seen.rate(), raise * seen.anomaly()));
    }
    // Each new term varies more than a χ² with one degree, because its variance was estimated.
    double degrees = terms / (1 + 6.0 / model.rows());
    GammaDistribution gaussian = new GammaDistribution(degrees / 2, 2 * expected / degrees);
    for (double rate : rates(detector.alarmRate())) {
      double limit = gaussian.inverseCumulativeProbability(1 - rate);
      if (limits.isEmpty()) {
        limits.add(new Detector.Limit(rate, limit));
      } else if (rate < last(limits).rate()) {
        double before = gaussian.inverseCumulativeProbability(1 - last(limits).rate());
        limits.add(new Detector.Limit(rate, last(limits).anomaly() * limit / before));
      }
    }
    return model.withDetector(detector.withLimits(detector.alarmRate(), limits));
  }

  /** The mean anomaly of a new row, given that of the fitted rows if those could be scored. */
  private static double expectedOnNewRows(SparseModel model, double terms, double fitted) {
    double rows = (double) model.rows();
    double estimatedMoments = (rows + 1) / Math.max(1, rows - 3);
    if (model.detector().kind() == Detector.Kind.NEIGHBOURS) {
      // The best of p candidates explains about 2·log(p)/n of a feature by chance alone.
      int neighbours = Arrays.stream(model.detector().neighbours()).mapToInt(n -> n.length).sum();
      return terms * estimatedMoments + neighbours * 2 * Math.log(terms) / rows;
    }
    double loadingsAFeature =
        model.components().stream().mapToInt(each -> each.loadings().size()).sum() / terms;
    double estimatedLoadings = (rows + loadingsAFeature) / Math.max(1, rows - loadingsAFeature);
    return (fitted > 0 ? fitted : terms + model.components().size())
        * estimatedMoments
        * estimatedLoadings;
  }

  private static List<Double> rates(double alarmRate) {
    return DoubleStream.concat(DoubleStream.of(GAUSSIAN_RATES), DoubleStream.of(alarmRate))
        .boxed()
        .sorted(Comparator.reverseOrder())
        .toList();
  }

  private static Detector.Limit last(List<Detector.Limit> limits) {
    return limits.get(limits.size() - 1);
  }
}
