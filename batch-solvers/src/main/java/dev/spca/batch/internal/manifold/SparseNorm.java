package dev.spca.batch.internal.manifold;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/** A norm whose proximal point has exact zeros. */
public enum SparseNorm {
  /** ‖·‖₁, which zeroes single entries. */
  ENTRIES {
    @Override
    public double of(Matrix point) {
      return point.l1Norm();
    }

    @Override
    public Matrix prox(Matrix point, double threshold) {
      return point.softThreshold(threshold);
    }

    @Override
    UnaryOperator<Matrix> jacobian(Matrix point, double threshold) {
      return move ->
          Matrix.of(
              point.rows(),
              point.columns(),
              (i, j) -> Math.abs(point.get(i, j)) >= threshold ? move.get(i, j) : 0);
    }
  },

  /** ‖·‖₂,₁, the sum of the rows' lengths, which zeroes whole rows. */
  ROWS {
    @Override
    public double of(Matrix point) {
      return Vectors.sum(Arrays.stream(point.rowSquares()).map(Math::sqrt).toArray());
    }

    @Override
    public Matrix prox(Matrix point, double threshold) {
      return point.scaleRows(kept(point.rowSquares(), threshold));
    }

    /** For a row b that survives: (1 − t/‖b‖)·I + (t/‖b‖)·bbᵀ/‖b‖². */
    @Override
    UnaryOperator<Matrix> jacobian(Matrix point, double threshold) {
      double[] squares = point.rowSquares();
      double[] kept = kept(squares, threshold);
      return move -> {
        double[] along = new double[kept.length];
        for (int i = 0; i < along.length; i++) {
          for (int j = 0; kept[i] > 0 && j < point.columns(); j++) {
            along[i] += (1 - kept[i]) * point.get(i, j) * move.get(i, j) / squares[i];
          }
        }
        return move.scaleRows(kept).plus(point.scaleRows(along));
      };
    }
  };

  public abstract double of(Matrix point);

  /** The proximal point of threshold·‖·‖. */
  public abstract Matrix prox(Matrix point, double threshold);

  /** A generalised Jacobian of {@link #prox} at the point. */
  abstract UnaryOperator<Matrix> jacobian(Matrix point, double threshold);

  private static double[] kept(double[] squares, double threshold) {
    return Arrays.stream(squares)
        .map(square -> square > threshold * threshold ? 1 - threshold / Math.sqrt(square) : 0)
        .toArray();
  }
}
