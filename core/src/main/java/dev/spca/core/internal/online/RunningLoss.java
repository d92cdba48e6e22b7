package dev.spca.core.internal.online;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Covariance;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.stream.IntStream;

/**
 * The loss −zᵀXz + λ‖X‖₁ of each row z under the projection X that was in use when it arrived.
 *
 * <p>The two terms are kept as separate running means, with the same weights as the moments. That
 * lets every row be charged the current λ, as in the paper. The best fixed X in hindsight is then
 * the solution of one FPS problem on the current covariance.
 */
final class RunningLoss {
  static final Section SECTION = new Section("loss", 2);

  private final int components;

  /** The features in use; none before the first model, when X = (d/p)·I. */
  private int[] support = {};

  /** Orthonormal columns Q on the support, with X = QQᵀ. */
  private Matrix basis = Matrix.zeros(0, 0);

  private double l1Norm;
  private double meanExplained;
  private double meanL1Norm;

  RunningLoss(int components) {
    this.components = components;
    l1Norm = components;
  }

  RunningLoss copy() {
    RunningLoss copy = new RunningLoss(components);
    copy.support = support;
    copy.basis = basis;
    copy.l1Norm = l1Norm;
    copy.meanExplained = meanExplained;
    copy.meanL1Norm = meanL1Norm;
    return copy;
  }

  /** From now on, charges rows for the projection onto these loadings. */
  void use(Matrix loadings) {
    support = loadings.nonZeroRows();
    basis = Subspaces.basis(loadings.selectRows(support));
    l1Norm = l1Norm(basis);
  }

  /** Charges all the rows so far as if the current projection had been in use throughout. */
  void backdate(Covariance covariance) {
    Matrix spread = basis.spreadRows(support, covariance.size());
    meanExplained = spread.dot(covariance.times(spread));
    meanL1Norm = l1Norm;
  }

  /** Charges a block, which no model in use has seen. */
  void charge(Block block, RunningMoments moments, double[] factors) {
    double[] data = block.data();
    int size = block.features();
    double explained = 0;
    if (support.length == 0) {
      for (int at = 0; at < block.columns() * size; at++) {
        double z = data[at] * factors[at % size];
        explained += z * z * block.weight() * components / size;
      }
    }
    Matrix directions =
        basis.scaleRows(Vectors.gather(factors, support, 0)).times(Math.sqrt(block.weight()));
    double[] used = new double[support.length];
    for (int row = 0; row < block.columns(); row++) {
      explained += squaredScores(directions, data, row * size, used);
    }
    if (!block.gaps().isEmpty()) {
      explained += block.weight() * explainedInGaps(block, moments, factors);
    }
    meanExplained = block.keep() * meanExplained + explained;
    meanL1Norm = block.keep() * meanL1Norm + (1 - block.keep()) * l1Norm;
  }

  /** A method of its own, since one that runs once in a mini-batch is compiled late. */
  private double squaredScores(Matrix directions, double[] rows, int from, double[] used) {
    for (int i = 0; i < used.length; i++) {
      used[i] = rows[from + support[i]];
    }
    double sum = 0;
    for (int k = 0; k < directions.columns(); k++) {
      double score = Vectors.dot(directions.data(), k * used.length, used, 0, used.length);
      sum += score * score;
    }
    return sum;
  }

  /** A product that a row lacks is charged at its mean, the running covariance. */
  private double explainedInGaps(Block block, RunningMoments moments, double[] factors) {
    double[] sum = {0};
    double[][] rows = basis.toRows();
    block
        .gaps()
        .forEachPair(
            support,
            (a, b, weight) -> {
              int i = support[a];
              int j = support[b];
              double projection = Vectors.dot(rows[a], 0, rows[b], 0, rows[a].length);
              sum[0] +=
                  (a == b ? 1 : 2)
                      * weight
                      * projection
                      * (moments.entry(i, j) * factors[i] * factors[j]);
            });
    return sum[0];
  }

  double meanLoss(double lambda) {
    return lambda * meanL1Norm - meanExplained;
  }

  /** The mean loss of using the projection onto {@code loadings} from the first row on. */
  static double meanLoss(Matrix loadings, Covariance covariance, double lambda) {
    RunningLoss fixed = new RunningLoss(loadings.columns());
    fixed.use(loadings);
    fixed.backdate(covariance);
    return fixed.meanLoss(lambda);
  }

  /** ‖QQᵀ‖₁, a few columns at a time. */
  static double l1Norm(Matrix basis) {
    double sum = 0;
    for (int from = 0; from < basis.rows(); from += 128) {
      int[] rows = IntStream.range(from, Math.min(basis.rows(), from + 128)).toArray();
      sum += basis.timesTranspose(basis.selectRows(rows)).l1Norm();
    }
    return sum;
  }

  /** {@code components · support[] · basis · l1Norm · meanExplained · meanL1Norm} */
  void writeTo(StateWriter out) {
    out.integer(components).integers(support).matrix(basis);
    out.number(l1Norm).number(meanExplained).number(meanL1Norm);
  }

  static RunningLoss readFrom(StateReader in) {
    RunningLoss loss = new RunningLoss(in.integer());
    loss.support = in.integers();
    loss.basis = in.matrix();
    loss.l1Norm = in.number();
    loss.meanExplained = in.number();
    loss.meanL1Norm = in.number();
    return loss;
  }
}
