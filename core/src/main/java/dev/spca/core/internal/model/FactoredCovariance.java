package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import java.util.ArrayList;
import java.util.List;

/**
 * A covariance S of far fewer rows than features, which takes its products through a thin factor: S
 * = FFᵀ. Its entries are still read from S.
 */
public record FactoredCovariance(Covariance base, Matrix factor) implements Covariance {
  /**
   * With fewer features than this for each row, or with more rows, the factor does not pay for
   * itself.
   */
  private static final int FEATURES_A_ROW = 16;

  private static final int MOST_ROWS = 256;

  /** What the factor may leave of a feature's variance, as a share of it. */
  private static final double ROUNDING = 1e-11;

  /**
   * Factors the covariance of so many rows by Cholesky's method with pivots, or returns it as it
   * is. Missing values and a starting model can raise its rank above the rows.
   */
  public static Covariance ifThin(Covariance covariance, long rows) {
    if (rows > MOST_ROWS || FEATURES_A_ROW * rows > covariance.size()) {
      return covariance;
    }
    double[] variances = covariance.diagonal();
    double[] left = variances.clone();
    List<double[]> columns = new ArrayList<>();
    for (int pivot = leastSpanned(left, variances);
        pivot >= 0;
        pivot = leastSpanned(left, variances)) {
      if (columns.size() == rows || left[pivot] < 0) {
        return covariance;
      }
      double[] column = covariance.columns(pivot).data();
      for (double[] earlier : columns) {
        Vectors.addMultiple(-earlier[pivot], earlier, column);
      }
      double scale = 1 / Math.sqrt(left[pivot]);
      for (int j = 0; j < column.length; j++) {
        column[j] *= scale;
        left[j] -= column[j] * column[j];
      }
      columns.add(column);
    }
    return new FactoredCovariance(
        covariance, Matrix.of(variances.length, columns.size(), (j, k) -> columns.get(k)[j]));
  }

  /**
   * The feature of whose variance the largest share is left, whatever its sign; −1 if all of that
   * is rounding.
   */
  private static int leastSpanned(double[] left, double[] variances) {
    int found = -1;
    double largest = ROUNDING;
    for (int j = 0; j < left.length; j++) {
      if (Math.abs(left[j]) > largest * variances[j]) {
        found = j;
        largest = Math.abs(left[j]) / variances[j];
      }
    }
    return found;
  }

  @Override
  public int size() {
    return base.size();
  }

  @Override
  public double[] diagonal() {
    return base.diagonal();
  }

  @Override
  public Matrix columns(int... features) {
    return base.columns(features);
  }

  @Override
  public void forEachUpperColumn(ColumnReader reader) {
    base.forEachUpperColumn(reader);
  }

  @Override
  public Matrix times(Matrix block) {
    return factor.times(factor.transposeTimes(block));
  }

  @Override
  public Covariance scaled(double by) {
    return new FactoredCovariance(base.scaled(by), factor.times(Math.sqrt(by)));
  }
}
