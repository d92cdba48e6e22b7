package dev.spca.core.internal.fps;

import dev.spca.core.InvalidInputException;
import dev.spca.core.SolverReport.Status;
import dev.spca.core.internal.linalg.Lanczos;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Covariance;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * Solves max tr(SX) − λ‖X‖₁ − w‖X‖ᵣ²/2 over the Fantope (Qiu, Lei and Roeder, "Gradient-based
 * Sparse Principal Component Analysis with Extensions to Online Learning"). With w = 0 it is batch
 * GradFPS; otherwise the subproblem of Online-P.
 *
 * <p>{@link Splitting} solves on a small working set of features. A {@link Certificate} then bounds
 * the whole problem; while the gap is open, the features that weigh most in its leading
 * eigenvectors join the set. S is never needed whole.
 */
public final class GradFps {
  /**
   * When to stop.
   *
   * @param tolerance the relative duality gap to reach
   * @param iterations the most iterations of algorithm 1, over all working sets
   * @param workingSet the most features in the working set
   * @param work the most iterations where each on m features counts as (m / 200)², which is about
   *     how its time grows
   * @param exactProjections whether to project by LAPACK wherever the working set is small enough,
   *     and not by following the last projection's eigenvectors. The gap is as honest either way
   */
  public record Limits(
      double tolerance, int iterations, int workingSet, double work, boolean exactProjections) {
    public static final Limits BATCH = new Limits(1e-4, 20_000, 1000, 6000);

    public Limits(double tolerance, int iterations, int workingSet, double work) {
      this(tolerance, iterations, workingSet, work, true);
    }

    /** With no limit on the work. */
    public Limits(double tolerance, int iterations, int workingSet) {
      this(tolerance, iterations, workingSet, Double.POSITIVE_INFINITY);
    }
  }

  /** The work in one {@link #step}: a few tenths of a second. */
  private static final double STEP_WORK = 60;

  /**
   * Solving a working set that lacks features is wasted. So the whole problem is bounded after this
   * many iterations, and each time that they have doubled.
   */
  private static final int FIRST_LOOK = 32;

  /** The working set then grows if the whole gap is this many times its own. */
  private static final double OUTSIDE = 2.5;

  private static final int CANCELLING_STEPS = 30;
  private static final int FIRST_FEATURES = 60;
  private static final int SPARE_FEATURES = 6;
  private static final double MAX_FIRST_STEP = 1e8;

  private final Covariance covariance;
  private final double[] variances;
  private final WorkingSets workingSets;
  private final int components;
  private final double unit;
  private final double lambda;
  private final Limits limits;
  private @Nullable Thresholded thresholded;
  private int[] heldFeatures = {};
  private Matrix heldColumns = Matrix.zeros(0, 0);

  /** At least {@code components} features must vary. */
  public GradFps(Covariance covariance, int components, double lambda, Limits limits) {
    unit = Vectors.max(covariance.diagonal());
    this.covariance = covariance.scaled(1 / unit);
    this.variances = this.covariance.diagonal();
    workingSets = new WorkingSets(variances, Math.max(limits.workingSet(), 4 * components));
    int varying = workingSets.candidates();
    this.components = components;
    this.lambda = lambda / unit;
    this.limits = limits;
    if (varying < components) {
      throw new InvalidInputException(
          "only %d features vary, too few for %d components".formatted(varying, components));
    }
  }

  /** The relative duality gap. */
  public static double gap(double objective, double bound) {
    double size = Math.max(Math.abs(bound), Math.abs(objective));
    return size > 0 ? Math.max(0, bound - objective) / size : 0;
  }

  /**
   * Solves the problem.
   *
   * @param smoothing w, in the units of S
   * @param start where a solve of a similar problem ended, if there was one
   */
  public FpsSolution solve(double smoothing, @Nullable WarmStart start) {
    RNorm regulariser = regulariser(smoothing);
    FpsOutcome outcome = begin(start);
    while (outcome instanceof FpsProgress progress) {
      outcome = advance(progress, regulariser, Double.POSITIVE_INFINITY);
    }
    return (FpsSolution) outcome;
  }

  /**
   * How good an earlier solution still is: its objective here, and the bound that its dual gives.
   * That costs one certificate and no iteration. Its own objective stands in for the plain optimum.
   *
   * @return empty if it is no point of this problem, or has no dual
   */
  public Optional<FpsSolution> check(double smoothing, WarmStart start) {
    if (lambda == 0 || start.step() == 0 || !workingSets.canStartFrom(start, components)) {
      return Optional.empty();
    }
    int[] features = start.features();
    Splitting.Iterate iterate =
        splitting(features, regulariser(smoothing), Splitting.first(start, lambda, true)).atStart();
    double bound =
        certify(iterate, features, 1, limits.tolerance()).upperSum() + iterate.conjugate();
    boolean closed = gap(iterate.objective(), bound) <= limits.tolerance();
    return Optional.of(
        new FpsSolution(
            selected(iterate, features),
            start,
            unit * iterate.objective(),
            unit * bound,
            OptionalDouble.of(unit * iterate.plainObjective()),
            closed ? Status.CONVERGED : Status.ITERATION_LIMIT,
            1,
            0));
  }

  private RNorm regulariser(double smoothing) {
    return new RNorm(smoothing / unit, variances.length, 1e-2);
  }

  private Splitting splitting(int[] features, RNorm regulariser, SplittingState state) {
    return new Splitting(
        block(features), components, lambda, regulariser, limits.exactProjections(), state);
  }

  /** Begins a solve, which {@link #step} carries on. With λ = 0 this is already the solution. */
  public FpsOutcome begin(@Nullable WarmStart start) {
    if (lambda == 0) {
      return plainPca(start);
    }
    boolean usable = start != null && workingSets.canStartFrom(start, components);
    WarmStart warm = start != null && usable ? start : coldStart();
    int[] features =
        usable ? workingSets.extend(warm.active(), pull(warm), SPARE_FEATURES) : warm.features();
    return new FpsProgress(
        features,
        1,
        0,
        0,
        0.7 * limits.tolerance(),
        Double.NaN,
        Double.NaN,
        Splitting.first(moved(warm, features), lambda, warm.step() > 0));
  }

  /** Does a bounded amount of work on the problem with w = 0. */
  public FpsOutcome step(FpsProgress progress) {
    return advance(progress, new RNorm(0, variances.length, 0), STEP_WORK);
  }

  /** Iterates on the working set, and bounds the whole problem if that is due before the pause. */
  private FpsOutcome advance(FpsProgress at, RNorm regulariser, double pauseAfterWork) {
    int[] features = at.features();
    Splitting splitting = splitting(features, regulariser, at.splitting());
    double cost = Math.pow(features.length / 200.0, 2);
    int budget =
        (int)
            Math.min(
                limits.iterations() - at.earlierIterations(),
                Math.ceil((limits.work() - at.earlierWork()) / cost));
    int look = Math.max(FIRST_LOOK, 2 * Integer.highestOneBit(splitting.iterations()));

    Splitting.Iterate iterate =
        splitting.run(
            at.innerTolerance(),
            workingSets.mayGrow(features) ? Math.min(look, budget) : budget,
            (int) Math.max(1, pauseAfterWork / Math.max(cost, 0.1)));
    if (iterate == null) {
      return new FpsProgress(
          features,
          at.round(),
          at.earlierIterations(),
          at.earlierWork(),
          at.innerTolerance(),
          unit * splitting.plainObjective(),
          at.bound(),
          splitting.state());
    }
    int iterations = at.earlierIterations() + splitting.iterations();
    WarmStart warm =
        new WarmStart(
            features,
            iterate.point(),
            PackedSymmetric.of(iterate.dual().times(1 / lambda)),
            splitting.step());
    boolean spent = splitting.iterations() >= budget;
    double innerGap = gap(iterate.objective(), iterate.bound());
    // A solve that ends with a wide gap gains nothing from a bound that is exact to the last digit.
    double tolerance = Math.max(limits.tolerance(), spent ? innerGap / 10 : 0);
    Lanczos.Result top = certify(iterate, features, at.round(), tolerance);
    double bound = top.upperSum() + iterate.conjugate();
    double gap = gap(iterate.objective(), bound);
    boolean solved = innerGap <= at.innerTolerance();
    if (gap > limits.tolerance() && !spent && !solved && gap < OUTSIDE * innerGap) {
      return new FpsProgress(
          features,
          at.round(),
          at.earlierIterations(),
          at.earlierWork(),
          at.innerTolerance(),
          unit * iterate.objective(),
          unit * bound,
          splitting.state());
    }
    if (gap <= limits.tolerance() || spent || workingSets.isFull(features)) {
      // What the rest of the features add to the bound is, to first order, the same for both.
      double plainBound =
          regulariser.isZero() ? bound : splitting.plainBound(iterate) + (bound - iterate.bound());
      boolean known =
          regulariser.isZero()
              || gap(iterate.plainObjective(), plainBound)
                  <= Math.max(limits.tolerance(), 1.1 * gap);
      return new FpsSolution(
          selected(iterate, features),
          warm,
          unit * iterate.objective(),
          unit * bound,
          known ? OptionalDouble.of(unit * plainBound) : OptionalDouble.empty(),
          gap <= limits.tolerance()
              ? Status.CONVERGED
              : spent ? Status.ITERATION_LIMIT : Status.WORKING_SET_LIMIT,
          at.round(),
          iterations);
    }
    int[] grown =
        workingSets.extend(features, top.pairs().vectors(), Math.max(20, features.length / 2));
    boolean tighten = solved && (gap < 2 * limits.tolerance() || grown.length == features.length);
    return new FpsProgress(
        grown,
        at.round() + 1,
        iterations,
        at.earlierWork() + cost * splitting.iterations(),
        at.innerTolerance() / (tighten ? 2 : 1),
        unit * iterate.objective(),
        unit * bound,
        Splitting.first(moved(warm, grown), lambda, false));
  }

  /** The leading eigenpairs of S − U for the whole problem, whose sum bounds its optimum. */
  private Lanczos.Result certify(
      Splitting.Iterate iterate, int[] features, int round, double tolerance) {
    Matrix vectors = iterate.point().vectors();
    return new Certificate(
            thresholded(),
            features,
            columns(features),
            iterate.dual(),
            vectors,
            lambda,
            allowedPull(iterate, round, tolerance),
            cancellingSteps(iterate))
        .leading(components, vectors, tolerance / (10 * components));
  }

  /** S[:, features]. Those of the current working set are kept. */
  private Matrix columns(int[] features) {
    if (!Arrays.equals(features, heldFeatures)) {
      heldColumns = covariance.columns(features);
      heldFeatures = features;
    }
    return heldColumns;
  }

  /** S[features, features]. */
  private Matrix block(int[] features) {
    return columns(features).selectRows(features).symmetricPart();
  }

  /** A pull raises the bound by its square over the eigengap, which is guessed ever smaller. */
  private double allowedPull(Splitting.Iterate iterate, int round, double tolerance) {
    double share = Math.sqrt(tolerance / (100.0 * components * variances.length));
    return Math.abs(iterate.objective()) * share / Math.pow(3, round - 1);
  }

  /**
   * A step costs in proportion to the rank of X, which on noise nears the size of the working set.
   * Such an X gets fewer steps until it solves the working set, since its gap cannot close before.
   */
  private int cancellingSteps(Splitting.Iterate iterate) {
    boolean solved = gap(iterate.objective(), iterate.bound()) <= limits.tolerance();
    double share = solved ? 1 : 4.0 * components / iterate.point().vectors().columns();
    return (int) Math.ceil(CANCELLING_STEPS * Math.min(1, share));
  }

  private FpsSolution plainPca(@Nullable WarmStart start) {
    Matrix guess = start == null ? Matrix.zeros(variances.length, 0) : spread(start);
    Lanczos.Result top = Lanczos.leading(covariance, components, guess, 1e-9);
    double[] keep = Arrays.stream(variances).map(variance -> variance > 0 ? 1 : 0).toArray();
    Matrix vectors = top.pairs().vectors().scaleRows(keep);
    double objective = Vectors.sum(top.pairs().values());
    boolean closed = gap(objective, top.upperSum()) <= limits.tolerance();
    return new FpsSolution(
        vectors,
        WarmStart.at(Vectors.where(variances.length, j -> true), vectors),
        unit * objective,
        unit * top.upperSum(),
        OptionalDouble.of(unit * top.upperSum()),
        closed ? Status.CONVERGED : Status.ITERATION_LIMIT,
        1,
        0);
  }

  private WarmStart coldStart() {
    Matrix none = Matrix.zeros(variances.length, 0);
    Matrix leading = Lanczos.leading(thresholded(), components, none, 1e-3).pairs().vectors();
    int[] features =
        workingSets.extend(new int[0], leading, Math.max(FIRST_FEATURES, 12 * components));
    Matrix block = columns(features).selectRows(features);
    return WarmStart.at(
        features, Lapack.leading(block.softThreshold(lambda), components).vectors());
  }

  /** The start on a new working set, with a first step size if it has none. */
  private WarmStart moved(WarmStart warm, int[] features) {
    WarmStart start =
        warm.on(features, block(features).map(entry -> Vectors.clip(entry / lambda, 1)));
    return warm.step() > 0
        ? start
        : start.withStep(Math.min(MAX_FIRST_STEP, 0.7 / (lambda * features.length)));
  }

  /** How strongly each feature is drawn into the start's subspace. */
  private double[] pull(WarmStart warm) {
    return thresholded().times(spread(warm)).rowSquares();
  }

  /** The leading eigenvectors of X, zero in the features that the sparse iterate leaves out. */
  private Matrix selected(Splitting.Iterate iterate, int[] features) {
    Matrix vectors = iterate.point().vectors().firstColumns(components);
    double[] weights = vectors.rowSquares();
    double[] sparse = iterate.sparse().rowSquares();
    int[] kept = Vectors.where(features.length, i -> sparse[i] > 0 || weights[i] > 1e-3);
    int[] places = Arrays.stream(kept).map(i -> features[i]).toArray();
    return Subspaces.basis(vectors.selectRows(kept)).spreadRows(places, variances.length);
  }

  private Matrix spread(WarmStart warm) {
    return warm.point().vectors().spreadRows(warm.features(), variances.length);
  }

  private Thresholded thresholded() {
    if (thresholded == null) {
      thresholded = new Thresholded(covariance, lambda);
    }
    return thresholded;
  }
}
