package dev.spca.batch.internal.pooled.cca;

import dev.spca.batch.internal.pooled.Descent;
import dev.spca.batch.internal.pooled.Pool;
import dev.spca.batch.internal.pooled.Pooled;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.batch.internal.solver.Solution;
import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.SymmetricOperator;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Arrangement;
import dev.spca.core.internal.model.Covariance;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;

/**
 * Sparse CCA by A-ManPG, on correlations:
 *
 * <pre>min −tr(AᵀSB) + λ‖A‖₂,₁ + λ‖B‖₂,₁,  each {@link CcaSide} on its manifold,</pre>
 *
 * <p>where S holds the correlations between x and y. For one pair ‖·‖₂,₁ is ‖·‖₁.
 */
public final class AmanpgCca implements Descent.Method {
  /** On the length of the steps. */
  private static final double TOLERANCE = 1e-5;

  private static final double RIDGE = 1e-4;

  /** The automatic penalty is this multiple of √(log(p + q) / n): the paper's b/2. */
  private static final double PENALTY = 0.7;

  /** The most features of a side for which plain CCA is solved directly. */
  private static final int MAX_EXACT = 2000;

  private final Problem problem;
  private final double lambda;
  private final int pairs;
  private final double ridge;
  private final Covariance entries;
  private final CcaSide x;
  private final CcaSide y;

  private AmanpgCca(Problem problem, Pool pool) {
    this.problem = problem;
    int[] varying = problem.scaling().varying();
    int[] ofX = Vectors.where(varying.length, j -> varying[j] < problem.scaling().split());
    int[] ofY = Vectors.where(varying.length, j -> varying[j] >= problem.scaling().split());
    pairs = Math.min(problem.components(), Math.min(ofX.length, ofY.length));
    if (pairs == 0) {
      throw new InvalidInputException(
          "no feature of %s varies, so there is nothing to correlate"
              .formatted(ofX.length == 0 ? "x" : "y"));
    }
    lambda = problem.lambda(0).orElse(PENALTY * problem.noise());
    ridge = Objects.requireNonNullElse(problem.settings().sparsity().ridge(), RIDGE);
    entries = pool.covariance();
    CcaStart.Weights start =
        lambda == 0 && Math.max(ofX.length, ofY.length) <= MAX_EXACT
            ? plain(ofX, ofY).solve(0)
            : new CcaStart(entries, ofX, ofY, pairs).thresholded(Math.sqrt(2) * problem.noise());
    SymmetricOperator correlation = pool.products();
    x = new CcaSide(correlation, ofX, ridge, lambda, start.x());
    y = new CcaSide(correlation, ofY, ridge, lambda, start.y());
  }

  /** A {@link Pooled.Method}. */
  public static Pooled.Run start(Problem problem, Pool pool) {
    return new Descent(problem, TOLERANCE, new AmanpgCca(problem, pool));
  }

  @Override
  public Descent.Step iterate() {
    // A step's decrease goes with its square, and an error in its tangency must not hide that.
    double accuracy =
        Math.max(1e-14, 0.01 * Math.pow(problem.settings().solving().toleranceOr(TOLERANCE), 2));
    double residual = Math.max(x.step(y, accuracy), y.step(x, accuracy));
    return new Descent.Step(objective(), residual);
  }

  private double objective() {
    return x.penalty() + y.penalty() - x.covarianceWith(y).trace();
  }

  @Override
  public Solution solution(int iterations, boolean converged) {
    double objective = objective();
    int[] keptX = support(x);
    int[] keptY = support(y);
    CcaStart.Weights weights = weights(keptX, keptY);
    x.moveTo(weights.x().spreadRows(keptX, x.weights().rows()));
    y.moveTo(weights.y().spreadRows(keptY, y.weights().rows()));
    List<String> warnings =
        keptX.length + keptY.length < problem.rows() - 1
            ? List.of()
            : List.of(
                "%d features are too many for %d rows, and would correlate by chance alone; raise --lambda"
                    .formatted(keptX.length + keptY.length, problem.rows()));
    return paired(
        new Solution.Ending(
            lambda,
            Solution.status(converged),
            objective,
            OptionalDouble.empty(),
            iterations,
            warnings));
  }

  /**
   * Refinement undoes the penalty's shrinkage by plain CCA of the chosen features, given rows
   * enough. It drops those that chance explains. With the automatic penalty, the bar is one that
   * any of p + q unrelated features passes in one fit of a hundred; a lower penalty lowers it.
   */
  private CcaStart.Weights weights(int[] keptX, int[] keptY) {
    if (!problem.settings().sparsity().refine()
        || Math.max(keptX.length, keptY.length) > MAX_EXACT
        || 2L * (keptX.length + keptY.length) > problem.rows()) {
      return new CcaStart.Weights(x.target().selectRows(keptX), y.target().selectRows(keptY));
    }
    double strictness = Math.min(1, Math.pow(lambda / (PENALTY * problem.noise()), 2));
    double bar =
        new ChiSquaredDistribution(pairs)
            .inverseCumulativeProbability(1 - 0.01 / problem.features());
    return plain(x.places(keptX), y.places(keptY)).solve(strictness * bar);
  }

  private PlainCca plain(int[] ofX, int[] ofY) {
    return new PlainCca(entries, ofX, ofY, pairs, ridge, problem.rows());
  }

  private int[] support(CcaSide side) {
    double[] squares = side.target().rowSquares();
    int[] strongest = Vectors.largest(squares, problem.maxFeatures());
    if (strongest.length < pairs) {
      throw new InvalidInputException(
          "the penalty leaves %s fewer features than there are pairs; lower --lambda or --components"
              .formatted(side.equals(x) ? "x" : "y"));
    }
    return Arrays.stream(strongest).sorted().toArray();
  }

  /** Turns both sides so that only scores of the same pair correlate; the penalty allows that. */
  private Solution paired(Solution.Ending ending) {
    Lapack.Svd svd = Lapack.svd(x.covarianceWith(y));
    Matrix turnX = unitVariance(x, svd.left());
    Matrix turnY = unitVariance(y, svd.right());
    double[] correlations =
        turnX.transposeTimes(x.covarianceWith(y).times(turnY)).map(r -> Math.min(1, r)).diagonal();
    Matrix stacked =
        x.weights().times(turnX).transpose().beside(y.weights().times(turnY).transpose());
    return new Solution.Canonical(
        ending,
        Arrangement.byVariance(stacked.transpose(), correlations),
        Arrays.stream(correlations).map(r -> -r).sorted().map(r -> -r).toArray());
  }

  private Matrix unitVariance(CcaSide side, Matrix turn) {
    double[] variances = turn.transposeTimes(side.covarianceWith(side).times(turn)).diagonal();
    if (Arrays.stream(variances).anyMatch(variance -> !(variance > 1e-10))) {
      throw new InvalidInputException(
          "the chosen features of %s span fewer than %d directions; lower --components"
              .formatted(side.equals(x) ? "x" : "y", pairs));
    }
    return turn.scaleColumns(Arrays.stream(variances).map(v -> 1 / Math.sqrt(v)).toArray());
  }

  private record State(CcaSide.State x, CcaSide.State y) {}

  @Override
  public Message save() {
    return Message.of(new State(x.save(), y.save()));
  }

  @Override
  public void restore(Message saved) {
    State state = saved.as(State.class);
    x.restore(state.x());
    y.restore(state.y());
  }
}
