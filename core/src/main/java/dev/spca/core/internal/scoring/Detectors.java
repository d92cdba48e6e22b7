package dev.spca.core.internal.scoring;

import dev.spca.core.Detector;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Covariance;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Builds detectors, still without limits: those come from an {@link AnomalyHistogram}. */
public final class Detectors {
  /**
   * No feature counts as better predicted than this share of its variance, rounding being what it
   * is.
   */
  static final double VARIANCE_FLOOR = 1e-10;

  private static final double EXACT = 1e-6;

  private static final int MANY_FEATURES = 100;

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
    NeighbourSelection selection = new NeighbourSelection(covariance, rows);
    List<NeighbourSelection.Regression> found = new ArrayList<>();
    covariance.forEachUpperColumn(
        (j, column) -> found.add(selection.regress(j, Arrays.copyOf(column, j))));
    return of(found, scoreCovariance(loadings, projected), alarmRate);
  }

  /**
   * The same for rows that have hardly changed since an earlier detector. Among many features the
   * search for neighbours costs more than the rest of a model, so each then keeps its own, with new
   * weights.
   */
  public static Detector following(
      Detector earlier,
      Covariance covariance,
      Matrix loadings,
      Matrix projected,
      double rows,
      double alarmRate) {
    double[] variances = covariance.diagonal();
    if (variances.length < MANY_FEATURES
        || earlier.kind() != Detector.Kind.NEIGHBOURS
        || !Arrays.equals(varying(variances), varying(earlier.variances()))) {
      return neighbours(covariance, loadings, projected, rows, alarmRate);
    }
    NeighbourSelection selection = new NeighbourSelection(covariance, rows);
    int[][] neighbours = earlier.neighbours();
    return of(
        IntStream.range(0, variances.length)
            .mapToObj(j -> selection.regressAmong(j, neighbours[j]))
            .toList(),
        scoreCovariance(loadings, projected),
        alarmRate);
  }

  private static int[] varying(double[] variances) {
    return Vectors.where(variances.length, j -> variances[j] > 0);
  }

  private static Detector of(
      List<NeighbourSelection.Regression> found, double[][] scoreCovariance, double alarmRate) {
    return new Detector(
        Detector.Kind.NEIGHBOURS,
        scoreCovariance,
        found.stream().mapToDouble(NeighbourSelection.Regression::variance).toArray(),
        found.stream().map(NeighbourSelection.Regression::neighbours).toArray(int[][]::new),
        found.stream().map(NeighbourSelection.Regression::weights).toArray(double[][]::new),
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
