package dev.spca.core.internal.online;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.model.Covariance;
import dev.spca.core.internal.model.PairwiseCovariance;
import java.util.Arrays;

/**
 * Corrects moments that have just taken in a block, so that each correlation rests only on the rows
 * that had both features:
 *
 * <pre>
 * ρ = (√(sᵢsⱼ)·Aᵢⱼ + Σzᵢzⱼ) / √((sᵢAᵢᵢ + Σzᵢ²)(sⱼAⱼⱼ + Σzⱼ²))
 * </pre>
 *
 * <p>The sums run over the block's rows that have both. A is the earlier moments, and sᵢ is the
 * share of feature i's earlier rows that also had j. That share is not stored, which would take a
 * second triangle. It is estimated: the pair had the rarer feature's rows, as far as the two
 * overlap in this block. An error in it only weighs old rows against new ones, and biases nothing.
 */
final class PairwiseUpdate {
  /** The rows' worth of belief that two features' gaps are independent. */
  private static final double PRIOR_ROWS = 8;

  private final PackedSymmetric moments;
  private final Block block;
  private final double[] earlierWeights;
  private final double[] whole;
  private final double[] earlier;
  // These are features by rows.
  private final Matrix values;
  private final Matrix squares;
  private final Matrix present;

  /**
   * @param earlierWeights the weight of each feature's rows before the block
   */
  PairwiseUpdate(PackedSymmetric moments, Block block, double[] earlierWeights) {
    this.moments = moments;
    this.block = block;
    this.earlierWeights = earlierWeights;
    int size = block.features();
    whole = moments.diagonal();
    values =
        new Matrix(size, block.rows(), Arrays.copyOf(block.data(), size * block.rows()))
            .times(Math.sqrt(block.weight()));
    squares = values.map(value -> value * value);
    present = Matrix.of(size, block.rows(), (j, row) -> block.gaps().isAbsent(row, j) ? 0 : 1);
    earlier = values.rowSquares();
    Arrays.setAll(earlier, j -> Math.max(0, whole[j] - earlier[j]));
  }

  /** Corrects every pair that has one of these features, which are in ascending order. */
  void correct(int[] features) {
    boolean[] chosen = new boolean[whole.length];
    Arrays.stream(features).forEach(j -> chosen[j] = true);
    for (int from = 0; from < features.length; from += Covariance.PANEL) {
      int[] panel =
          Arrays.copyOfRange(features, from, Math.min(features.length, from + Covariance.PANEL));
      Matrix products = values.timesTranspose(values.selectRows(panel));
      Matrix theirSquares = squares.timesTranspose(present.selectRows(panel));
      Matrix ownSquares = present.timesTranspose(squares.selectRows(panel));
      for (int k = 0; k < panel.length; k++) {
        correct(panel[k], chosen, products.column(k), theirSquares.column(k), ownSquares.column(k));
      }
    }
  }

  /** The arrays hold sums over the rows that have both feature j and each other one. */
  private void correct(
      int j, boolean[] chosen, double[] products, double[] theirSquares, double[] ownSquares) {
    double[] data = moments.data();
    for (int i = 0; i < whole.length && whole[j] > 0; i++) {
      if (i < j || !chosen[i]) {
        int at = PackedSymmetric.start(Math.max(i, j)) + Math.min(i, j);
        double shared = overlap(i, j) * Math.min(earlierWeights[i], earlierWeights[j]);
        double theirShare = shared > 0 ? shared / earlierWeights[i] : 0;
        double ownShare = shared > 0 ? shared / earlierWeights[j] : 0;
        data[at] =
            PairwiseCovariance.entry(
                Math.sqrt(theirShare * ownShare) * (data[at] - products[i]) + products[i],
                theirShare * earlier[i] + theirSquares[i],
                ownShare * earlier[j] + ownSquares[i],
                whole[i],
                whole[j]);
      }
    }
  }

  /**
   * The share of the rarer feature's rows that have both. A small block says little about it, so
   * the estimate starts from what independent gaps would give.
   */
  private double overlap(int i, int j) {
    Gaps gaps = block.gaps();
    int rarer = block.rows() - Math.max(gaps.lacking(i, i), gaps.lacking(j, j));
    double commoner = Math.max(earlierWeights[i], earlierWeights[j]);
    double independent = commoner > 0 ? Math.min(1, commoner * block.weight() / block.keep()) : 1;
    return (block.rows() - gaps.lacking(i, j) + PRIOR_ROWS * independent) / (rarer + PRIOR_ROWS);
  }
}
