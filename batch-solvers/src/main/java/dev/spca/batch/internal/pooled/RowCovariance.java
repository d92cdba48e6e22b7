package dev.spca.batch.internal.pooled;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.ResidentMatrix;
import dev.spca.core.internal.model.Covariance;
import java.util.Arrays;

/** S = FFᵀ for a factor with fewer columns than features. It never forms p×p. */
final class RowCovariance implements Covariance {
  private final Matrix factor;
  private final ResidentMatrix resident;
  private final double weight;

  /** The caller closes {@code resident}, which holds the same factor. */
  RowCovariance(Matrix factor, ResidentMatrix resident, double weight) {
    this.factor = factor;
    this.resident = resident;
    this.weight = weight;
  }

  @Override
  public int size() {
    return factor.rows();
  }

  @Override
  public double[] diagonal() {
    return Arrays.stream(factor.rowSquares()).map(square -> weight * square).toArray();
  }

  @Override
  public Matrix columns(int... features) {
    return resident.times(factor.selectRows(features).transpose().times(weight));
  }

  @Override
  public Matrix times(Matrix block) {
    return resident.times(resident.transposeTimes(block).times(weight));
  }

  @Override
  public Covariance scaled(double by) {
    return new RowCovariance(factor, resident, weight * by);
  }
}
