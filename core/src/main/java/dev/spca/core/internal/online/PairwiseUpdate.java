package dev.spca.core.internal.online;

import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.linalg.Vectors;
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
  private final double[][] values;
  private final double[][] present;

  /**
   * @param earlierWeights the weight of each feature's rows before the block
   */
  PairwiseUpdate(PackedSymmetric moments, Block block, double[] earlierWeights) {
    this.moments = moments;
    this.block = block;
    this.earlierWeights = earlierWeights;
    int size = block.features();
    whole = moments.diagonal();
    earlier = whole.clone();
    values = new double[block.rows()][size];
    present = new double[block.rows()][size];
    double root = Math.sqrt(block.weight());
    for (int row = 0; row < block.rows(); row++) {
      for (int j = 0; j < size; j++) {
        double value = root * block.data()[row * size + j];
        values[row][j] = value;
        present[row][j] = block.gaps().isAbsent(row, j) ? 0 : 1;
        earlier[j] = Math.max(0, earlier[j] - value * value);
      }
    }
  }

  /** Corrects every pair that has one of these features, which are in ascending order. */
  void correct(int[] features) {
    boolean[] chosen = new boolean[whole.length];
    Arrays.stream(features).forEach(j -> chosen[j] = true);
    int[] others = Vectors.where(whole.length, j -> !chosen[j]);
    int afterOthers = others.length == 0 ? 0 : others[others.length - 1] + 1;
    for (int j : features) {
      if (whole[j] > 0) {
        correct(j, Math.max(j, afterOthers), chosen);
      }
    }
  }

  private void correct(int j, int end, boolean[] chosen) {
    double[] products = new double[end];
    double[] theirSquares = new double[end];
    double[] ownSquares = new double[end];
    for (int row = 0; row < values.length; row++) {
      if (present[row][j] > 0) {
        double own = values[row][j];
        Vectors.addMultiple(own, values[row], products);
        Vectors.addMultiple(own * own, present[row], ownSquares);
        addSquares(values[row], theirSquares);
      }
    }
    double[] data = moments.data();
    for (int i = 0; i < end; i++) {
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

  private static void addSquares(double[] row, double[] sums) {
    for (int i = 0; i < sums.length; i++) {
      sums[i] += row[i] * row[i];
    }
  }
}
