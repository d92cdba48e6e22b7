package dev.spca.core.internal.scoring;

import dev.spca.core.Detector;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Covariance;
import java.util.Arrays;
import java.util.List;

/** Builds detectors, still without limits: those come from an {@link AnomalyHistogram}. */
public final class Detectors {
  /**
   * No feature counts as better predicted than this share of its variance, rounding being what it
   * is.
   */
  static final double VARIANCE_FLOOR = 1e-10;

  private static final double EXACT = 1e-6;

  /** The most features from which one is predicted. */
  public static final int MAX_NEIGHBOURS = 10;

  private Detectors() {}

  /**
   * The share of a feature's variance that counts as unexplained, given the share that so many rows
   * have left. No two measurements agree exactly, but features that have moved together only once
   * do. Such a relation is trusted as far as its rows go.
   */
  static double unexplained(double share, double rows) {
    return share > EXACT ? share : Math.max(EXACT, Math.min(0.003, 3 / rows));
  }

  /** V(VᵀV)⁻¹: the matrix A for which Aᵀz are the least-squares scores of z. */
  public static Matrix dual(Matrix loadings) {
    return loadings.times(Lapack.power(loadings.transposeTimes(loadings), -1));
  }

  /**
   * The better detector, which reads every entry of S once.
   *
   * @param projected VᵀSV
   * @param rows the effective number of rows behind S
   */
  public static Detector neighbours(
      Covariance covariance, Matrix loadings, Matrix projected, double rows, double alarmRate) {
    int size = covariance.size();
    double[] variances = new double[size];
    int[][] neighbours = new int[size][];
    double[][] weights = new double[size][];
    NeighbourSelection selection = new NeighbourSelection(covariance, rows);
    covariance.forEachUpperColumn(
        (j, column) -> {
          NeighbourSelection.Regression found = selection.regress(j, Arrays.copyOf(column, j));
          variances[j] = found.variance();
          neighbours[j] = found.neighbours();
          weights[j] = found.weights();
        });
    return new Detector(
        Detector.Kind.NEIGHBOURS,
        scoreCovariance(loadings, projected),
        variances,
        neighbours,
        weights,
        alarmRate,
        List.of());
  }

  /**
   * The detector for when S is out of reach.
   *
   * @param projected VᵀSV
   * @param residualVariances the mean square of each feature's residual z − VAᵀz
   * @param variances the diagonal of S
   */
  public static Detector residuals(
      Matrix loadings,
      Matrix projected,
      double[] residualVariances,
      double[] variances,
      double alarmRate) {
    double[] floored = new double[variances.length];
    Arrays.setAll(
        floored,
        j -> variances[j] > 0 ? Math.max(residualVariances[j], VARIANCE_FLOOR * variances[j]) : 0);
    return new Detector(
        Detector.Kind.RESIDUALS,
        scoreCovariance(loadings, projected),
        floored,
        new int[0][],
        new double[0][],
        alarmRate,
        List.of());
  }

  private static double[][] scoreCovariance(Matrix loadings, Matrix projected) {
    Matrix inverse = Lapack.power(loadings.transposeTimes(loadings), -1);
    return inverse.times(projected).times(inverse).symmetricPart().toRows();
  }

  /** A model whose detector has other variances. */
  public static SparseModel withVariances(SparseModel model, double[] variances) {
    Detector own = model.detector();
    return model.withDetector(
        new Detector(
            own.kind(),
            own.scoreCovariance(),
            variances,
            own.neighbours(),
            own.weights(),
            own.alarmRate(),
            own.limits()));
  }
}
