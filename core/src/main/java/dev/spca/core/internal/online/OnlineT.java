package dev.spca.core.internal.online;

import dev.spca.core.SolverReport;
import dev.spca.core.internal.fps.FpsSolution;
import dev.spca.core.internal.fps.GradFps;
import dev.spca.core.internal.fps.WarmStart;
import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lanczos;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Covariance;
import dev.spca.core.internal.model.PackedCovariance;
import dev.spca.core.internal.model.Penalty;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Online-T GradFPS (algorithm 2). For each mini-batch with covariance Sₜ and step α:
 *
 * <pre>
 * X ← soft(X, αλ)                                     line 3
 * X ← X with its two extreme eigenvalues in [0, 1]    line 4
 * X ← X + (d − tr X)/p · I                            line 5
 * X ← X + αSₜ, shrunk into the ball ‖X‖ ≤ √d          line 6
 * </pre>
 *
 * <p>Lines 4 and 5 are proximal steps, which stop at the constraint; the paper's overshoot it. The
 * step is α = 1.5·√(d / Σ‖Sₜ‖²), and the answer is the average of the iterates, weighted by t.
 */
final class OnlineT implements Method {
  private static final double STEP = 1.5;
  private static final int TOP_STEPS = 2;
  private static final int BOTTOM_STEPS = 6;
  private static final double STEPS_AFTER_JOIN = 32;

  private final PackedSymmetric iterate;
  private final PackedSymmetric average;
  private Matrix top;
  private Matrix bottom;
  private double steps;
  private double averageWeight;

  /** √Σ‖Sₜ‖², discounted under forgetting. */
  private double gradients;

  private @Nullable WarmStart hindsightStart;

  OnlineT(int features, int components) {
    this(PackedSymmetric.zeros(features), PackedSymmetric.zeros(features));
    RandomGenerator random = new SplittableRandom(features);
    top = Matrix.gaussian(features, components, random);
    bottom = Matrix.gaussian(features, 1, random);
  }

  private OnlineT(PackedSymmetric iterate, PackedSymmetric average) {
    this.iterate = iterate;
    this.average = average;
    top = Matrix.zeros(0, 0);
    bottom = top;
  }

  /**
   * As if {@code steps} mini-batches of this covariance had led to the projection onto the
   * loadings.
   */
  void startAt(Matrix loadings, Covariance covariance, double steps, int batchSize) {
    Matrix basis = Subspaces.basis(loadings);
    iterate.updateGram(0, 1, basis.data(), basis.columns());
    average.updateGram(0, 1, basis.data(), basis.columns());
    this.steps = steps;
    averageWeight = steps * (steps + 1) / 2;
    double noise = Vectors.sum(covariance.diagonal()) / Math.sqrt(batchSize);
    gradients = Math.sqrt(steps) * Math.hypot(noise, covariance.times(basis).norm());
  }

  @Override
  public void observe(Block block, RunningMoments moments, LastFit last, Settings settings) {
    boolean standardize = settings.shape().standardize();
    double[] variances = moments.covariance(standardize).diagonal();
    double unit = Vectors.max(variances);
    if (unit == 0) {
      return;
    }
    // A short batch takes a step as much shorter. Sₜ is in units of the largest variance.
    int batchSize = settings.schedule().batchSize();
    double share = (double) block.rows() / batchSize;
    double[] factors =
        Arrays.stream(moments.blockFactors(standardize)).map(f -> f / Math.sqrt(unit)).toArray();
    block.scale(factors);
    Matrix rows =
        new Matrix(
            block.features(),
            block.columns(),
            Arrays.copyOf(block.data(), block.features() * block.columns()));
    double gradient = rows.transposeTimes(rows).norm() / batchSize;

    double carried = Math.pow(0.5, block.rows() / settings.schedule().halfLife());
    gradients = Math.hypot(Math.sqrt(carried) * gradients, unit * gradient);
    if (gradients == 0) {
      return;
    }
    int components = settings.shape().components();
    double step = STEP * Math.sqrt(components) / gradients;
    // The automatic penalty reads all of S, so between models only its floor is brought up to date.
    Double fixed = settings.sparsity().lambda();
    double noise = Penalty.noise(variances, moments.effectiveRows());
    threshold(step * share * (fixed != null ? fixed : noise * last.penaltyOverNoise()));
    clipExtremes();
    shiftTrace(components);
    iterate.updateGram(1, step * unit / batchSize, block.data(), block.columns());
    if (!block.gaps().isEmpty()) {
      stepInGaps(step * unit / batchSize, block.gaps(), moments, factors);
    }

    steps += share;
    averageWeight = carried * averageWeight + share * steps;
    shrinkAndAverage(
        Math.min(1, Math.sqrt(components) / iterate.norm()), share * steps / averageWeight);
  }

  /** A product that a row lacks enters Sₜ at its mean, the running covariance. */
  private void stepInGaps(double step, Gaps gaps, RunningMoments moments, double[] factors) {
    double[] x = iterate.data();
    gaps.forEachPair(
        IntStream.range(0, factors.length).toArray(),
        (i, j, weight) ->
            x[PackedSymmetric.start(j) + i] +=
                step * weight * (moments.entry(i, j) * factors[i] * factors[j]));
  }

  /** After a long history the steps would be too short for the new features ever to enter. */
  @Override
  public Method widened(int features) {
    OnlineT wider = new OnlineT(iterate.widened(features), average.widened(features));
    int[] places = IntStream.range(0, iterate.size()).toArray();
    wider.top = top.spreadRows(places, features);
    wider.bottom = bottom.spreadRows(places, features);
    wider.steps = Math.min(steps, STEPS_AFTER_JOIN);
    wider.averageWeight = Math.min(averageWeight, wider.steps * (wider.steps + 1) / 2);
    wider.gradients = steps > wider.steps ? gradients * Math.sqrt(wider.steps / steps) : gradients;
    wider.hindsightStart = hindsightStart;
    return wider;
  }

  private void threshold(double amount) {
    double[] x = iterate.data();
    for (int i = 0; i < x.length; i++) {
      x[i] = Vectors.soft(x[i], amount);
    }
  }

  private void clipExtremes() {
    Eigenpairs largest = Lanczos.follow(iterate, top, TOP_STEPS).pairs();
    Eigenpairs smallest = Lanczos.follow(iterate.negated(), bottom, BOTTOM_STEPS).pairs();
    top = largest.vectors();
    bottom = smallest.vectors();
    if (largest.values()[0] > 1) {
      iterate.addOuter(1 - largest.values()[0], top.column(0));
    }
    if (smallest.values()[0] > 0) {
      iterate.addOuter(smallest.values()[0], bottom.data());
    }
  }

  private void shiftTrace(int components) {
    double shift = (components - Vectors.sum(iterate.diagonal())) / iterate.size();
    for (int j = 0; j < iterate.size(); j++) {
      iterate.data()[PackedSymmetric.start(j) + j] += shift;
    }
  }

  private void shrinkAndAverage(double shrink, double newest) {
    double[] x = iterate.data();
    double[] mean = average.data();
    for (int i = 0; i < x.length; i++) {
      x[i] *= shrink;
      mean[i] += newest * (x[i] - mean[i]);
    }
  }

  @Override
  public Answer answer(Problem problem, Settings settings) {
    Covariance covariance = problem.covariance();
    double[] varying = Arrays.stream(covariance.diagonal()).map(Math::signum).toArray();
    Covariance masked = new PackedCovariance(average, varying);
    Matrix subspace =
        Lanczos.leading(masked, problem.components(), top, 1e-7)
            .pairs()
            .vectors()
            .scaleRows(varying);

    FpsSolution best = problem.solve(0, hindsightStart);
    hindsightStart = best.warmStart();
    if (subspace.dot(subspace) < problem.components() - 1e-6) {
      subspace = best.subspace(); // too few steps for the average to have that many directions
    }
    double objective = -RunningLoss.meanLoss(subspace, covariance, problem.lambda());
    return new Answer(
        subspace,
        SolverReport.Status.TRACKING,
        objective,
        GradFps.gap(objective, best.bound()),
        1,
        best.plainOptimum().orElse(best.bound()));
  }

  @Override
  public Method copy(boolean borrow) {
    OnlineT copy =
        borrow ? new OnlineT(iterate, average) : new OnlineT(iterate.copy(), average.copy());
    copy.top = top;
    copy.bottom = bottom;
    copy.steps = steps;
    copy.averageWeight = averageWeight;
    copy.gradients = gradients;
    copy.hindsightStart = hindsightStart;
    return copy;
  }

  /**
   * {@code iterate[] · average[] · top · bottom · steps · averageWeight · gradients · warmStart}
   */
  @Override
  public void writeTo(StateWriter out) {
    out.triangle(iterate).triangle(average).matrix(top).matrix(bottom);
    out.number(steps).number(averageWeight).number(gradients).warmStart(hindsightStart);
  }

  static OnlineT readFrom(StateReader in) {
    OnlineT method = new OnlineT(in.triangle(), in.triangle());
    method.top = in.matrix();
    method.bottom = in.matrix();
    method.steps = in.number();
    method.averageWeight = in.number();
    method.gradients = in.number();
    method.hindsightStart = in.warmStart();
    return method;
  }
}
