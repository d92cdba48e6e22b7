package dev.spca.batch.internal.pooled.cca;

import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Covariance;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The CCA of a few features without a penalty, which is a singular value decomposition. */
final class PlainCca {
  /** The pairs, and for each feature how far its weights stand out from the noise. */
  private record Pairs(Matrix x, Matrix y, double[] statisticsX, double[] statisticsY) {}

  private final Matrix xx;
  private final Matrix yy;
  private final Matrix xy;
  private final int pairs;
  private final long rows;

  PlainCca(Covariance correlation, int[] x, int[] y, int pairs, double ridge, long rows) {
    Matrix columnsY = correlation.columns(y);
    xx = withRidge(correlation.columns(x).selectRows(x), ridge);
    yy = withRidge(columnsY.selectRows(y), ridge);
    xy = columnsY.selectRows(x);
    this.pairs = pairs;
    this.rows = rows;
  }

  private static Matrix withRidge(Matrix own, double ridge) {
    return own.times(1 - ridge).plus(ridge, Matrix.identity(own.rows()));
  }

  /**
   * Solves, and drops the weakest features until each that is left has a statistic above the bar.
   * It drops few at a time, because of two near twins each looks needless beside the other.
   */
  CcaStart.Weights solve(double bar) {
    int[] x = IntStream.range(0, xx.rows()).toArray();
    int[] y = IntStream.range(0, yy.rows()).toArray();
    while (true) {
      Pairs found = solveOn(x, y);
      int[] fewerX = withoutWeakest(x, found.statisticsX(), bar);
      int[] fewerY = withoutWeakest(y, found.statisticsY(), bar);
      if (fewerX.length == x.length && fewerY.length == y.length) {
        return new CcaStart.Weights(
            found.x().spreadRows(x, xx.rows()), found.y().spreadRows(y, yy.rows()));
      }
      x = fewerX;
      y = fewerY;
    }
  }

  private int[] withoutWeakest(int[] features, double[] statistics, double bar) {
    double[] shortfalls = Arrays.stream(statistics).map(statistic -> bar - statistic).toArray();
    int most = Math.min(features.length - pairs, 1 + features.length / 20);
    int[] weakest = Arrays.stream(Vectors.largest(shortfalls, most)).sorted().toArray();
    return IntStream.range(0, features.length)
        .filter(i -> Arrays.binarySearch(weakest, i) < 0)
        .map(i -> features[i])
        .toArray();
  }

  private Pairs solveOn(int[] x, int[] y) {
    Matrix whitenX = Lapack.power(xx.selectRows(x).selectColumns(x), -0.5);
    Matrix whitenY = Lapack.power(yy.selectRows(y).selectColumns(y), -0.5);
    Lapack.Svd svd = Lapack.svd(whitenX.times(xy.selectRows(x).selectColumns(y)).times(whitenY));
    Matrix weightsX = whitenX.times(svd.left().firstColumns(pairs));
    Matrix weightsY = whitenY.times(svd.right().firstColumns(pairs));
    return new Pairs(
        weightsX,
        weightsY,
        statistics(weightsX, whitenX, svd.values()),
        statistics(weightsY, whitenY, svd.values()));
  }

  /**
   * A feature j that has nothing to do with a pair of correlation ρ gets a weight of variance
   * (M⁻¹)ⱼⱼ·(1 − ρ²)/(ρ²n). The sum of its standardised squares is then a χ² with a degree a pair.
   */
  private double[] statistics(Matrix weights, Matrix whitener, double[] correlations) {
    double[] precisions =
        Arrays.stream(correlations, 0, pairs)
            .map(r -> r * Math.sqrt(rows / Math.max(1e-12, 1 - r * r)))
            .toArray();
    double[] statistics = weights.scaleColumns(precisions).rowSquares();
    double[] inflation = whitener.rowSquares();
    Arrays.setAll(statistics, j -> statistics[j] / inflation[j]);
    return statistics;
  }
}
