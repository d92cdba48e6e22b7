package dev.spca.core.internal.wide;

import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;

/**
 * The running moments of each name, by slot.
 *
 * @param weights of the rows that its mean rests on, which for sparse rows are all
 * @param squares its sum of squared deviations
 * @param named the weight of the rows that had it
 * @param lastRows the number of the last of those
 */
public record NameMoments(
    double[] weights, double[] means, double[] squares, double[] named, double[] lastRows) {
  /** A name counts towards a model once so many rows have had it. */
  public static final double FEWEST_VALUES = 10;

  /** A deviation below this share of the mean is the mean's own rounding error. */
  private static final double ROUNDING = 1e-14;

  public static final NameMoments NONE =
      new NameMoments(new double[0], new double[0], new double[0], new double[0], new double[0]);

  /** A copy of those at some slots. One that is past the end has had no row. */
  public NameMoments select(int[] slots) {
    return new NameMoments(
        Vectors.gather(weights, slots, 0),
        Vectors.gather(means, slots, 0),
        Vectors.gather(squares, slots, 0),
        Vectors.gather(named, slots, 0),
        Vectors.gather(lastRows, slots, 0));
  }

  int size() {
    return weights.length;
  }

  /** Adds further rows to a name's, by their weight, mean and sum of squared deviations. */
  public void add(int j, double weight, double mean, double squared) {
    if (weight > 0) {
      double share = weight / (weights[j] + weight);
      double move = mean - means[j];
      squares[j] += squared + weights[j] * share * move * move;
      means[j] += share * move;
      weights[j] += weight;
    }
  }

  public boolean varies(int j) {
    return squares[j] > weights[j] * Math.max(1e-300, ROUNDING * ROUNDING * means[j] * means[j]);
  }

  void writeTo(StateWriter out) {
    out.doubles(weights).doubles(means).doubles(squares).doubles(named).doubles(lastRows);
  }

  static NameMoments readFrom(StateReader in) {
    return new NameMoments(in.doubles(), in.doubles(), in.doubles(), in.doubles(), in.doubles());
  }
}
