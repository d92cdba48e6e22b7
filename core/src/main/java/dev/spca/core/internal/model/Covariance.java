package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.SymmetricOperator;
import java.util.stream.IntStream;

/** A covariance S of features, which may be too large ever to be formed whole. */
public interface Covariance extends SymmetricOperator {
  /** The features' variances. A constant feature has exactly 0, and a zero column. */
  double[] diagonal();

  /** S[:, features]. */
  Matrix columns(int... features);

  /** factor·S. */
  Covariance scaled(double factor);

  /** Writes S[0..j, j] for each j in [from, to) into the top of column j − from of the result. */
  default Matrix upperColumns(int from, int to) {
    return columns(IntStream.range(from, to).toArray());
  }
}
