package dev.spca.batch.internal.pooled.cca;

import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Covariance;
import java.util.Arrays;

/** Where sparse CCA begins. */
final class CcaStart {
  /** Weights for x's features and for y's. */
  record Weights(Matrix x, Matrix y) {}

  private static final int PANEL = 64;
  private static final int MAX_FEATURES = 500;
  private static final int LOWERINGS = 4;

  private final Covariance correlation;
  private final int[] x;
  private final int[] y;
  private final int pairs;

  CcaStart(Covariance correlation, int[] x, int[] y, int pairs) {
    this.correlation = correlation;
    this.x = x;
    this.y = y;
    this.pairs = pairs;
  }

  /**
   * The leading singular vectors of the cross-correlations, less those within the noise. If too few
   * are left for every pair, the threshold is lowered.
   */
  Weights thresholded(double noise) {
    for (int lowered = 0; ; lowered++) {
      double threshold = lowered == LOWERINGS ? 0 : noise / (1 << lowered);
      double[] energies = energies(threshold);
      int[] rows = strongest(x, energies);
      int[] columns = strongest(y, energies);
      Lapack.Svd svd = Lapack.svd(block(rows, columns).softThreshold(threshold));
      if (threshold == 0 || svd.values()[pairs - 1] > 0.1 * threshold) {
        return spread(svd.left(), rows, svd.right(), columns);
      }
    }
  }

  /** For each feature, the sum of its squared, thresholded correlations with the other side. */
  private double[] energies(double threshold) {
    double[] energies = new double[correlation.size()];
    for (int from = 0; from < y.length; from += PANEL) {
      int[] some = Arrays.copyOfRange(y, from, Math.min(y.length, from + PANEL));
      Matrix panel = block(x, some).softThreshold(threshold);
      double[] squares = panel.rowSquares();
      for (int i = 0; i < x.length; i++) {
        energies[x[i]] += squares[i];
      }
      for (int k = 0; k < some.length; k++) {
        energies[some[k]] = Math.pow(panel.columnNorm(k), 2);
      }
    }
    return energies;
  }

  private int[] strongest(int[] side, double[] energies) {
    double[] own = Arrays.stream(side).mapToDouble(j -> energies[j] + Double.MIN_NORMAL).toArray();
    int[] chosen = Vectors.largest(own, Math.max(pairs, MAX_FEATURES));
    return Arrays.stream(chosen).map(i -> side[i]).sorted().toArray();
  }

  private Matrix block(int[] rows, int[] columns) {
    return correlation.columns(columns).selectRows(rows);
  }

  private Weights spread(Matrix left, int[] rows, Matrix right, int[] columns) {
    return new Weights(
        left.firstColumns(pairs).spreadRows(rows, correlation.size()).selectRows(x),
        right.firstColumns(pairs).spreadRows(columns, correlation.size()).selectRows(y));
  }
}
