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
import java.util.OptionalDouble;
import java.util.stream.IntStream;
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
   */
  public record Limits(double tolerance, int iterations, int workingSet) {
    public static final Limits BATCH = new Limits(1e-4, 20_000, 2000);
  }

  private static final int FIRST_FEATURES = 60;
  private static final int SPARE_FEATURES = 6;
  private static final double MAX_FIRST_STEP = 1e8;

  private final Covariance covariance;
  private final double[] variances;
  private final int varying;
  private final int components;
  private final double unit;
  private final double lambda;
  private final Limits limits;
  private @Nullable Thresholded thresholded;

  /** At least {@code components} features must vary. */
  public GradFps(Covariance covariance, int components, double lambda, Limits limits) {
    unit = Vectors.max(covariance.diagonal());
    this.covariance = covariance.scaled(1 / unit);
    this.variances = this.covariance.diagonal();
    this.varying = Vectors.where(variances.length, j -> variances[j] > 0).length;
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
    if (lambda == 0) {
      return plainPca(start);
    }
    RNorm regulariser = new RNorm(smoothing / unit, variances.length, 1e-2);
    WarmStart warm;
    int[] features;
    if (start != null && usable(start)) {
      warm = start;
      features = extend(start.active(), pull(start), SPARE_FEATURES);
    } else {
      warm = coldStart();
      features = warm.features();
    }
    double innerTolerance = 0.7 * limits.tolerance();
    for (int round = 1, iterations = 0; ; round++) {
      Matrix columns = covariance.columns(features);
      Matrix block = columns.selectRows(features).symmetricPart();
      Splitting splitting =
          new Splitting(
              block,
              components,
              lambda,
              regulariser,
              moved(warm, features, block),
              round == 1 && warm.step() > 0);
      Splitting.Iterate iterate = splitting.run(innerTolerance, limits.iterations() - iterations);
      iterations += splitting.iterations();
      warm =
          new WarmStart(
              features,
              iterate.point(),
              PackedSymmetric.of(iterate.dual().times(1 / lambda)),
              splitting.step());

      Matrix vectors = iterate.point().vectors();
      Lanczos.Result top =
          Lanczos.leadingSum(
              new Certificate(
                  thresholded(),
                  features,
                  columns,
                  iterate.dual(),
                  vectors,
                  lambda,
                  allowedPull(iterate, round)),
              components,
              vectors.spreadRows(features, variances.length),
              limits.tolerance() / (10 * components));
      double bound = top.upperSum() + iterate.conjugate();
      double gap = gap(iterate.objective(), bound);
      int[] grown =
          extend(features, weights(top.pairs().vectors()), Math.max(20, features.length / 2));
      Status status =
          gap <= limits.tolerance()
              ? Status.CONVERGED
              : iterations >= limits.iterations()
                  ? Status.ITERATION_LIMIT
                  : features.length >= capacity() && capacity() < varying
                      ? Status.WORKING_SET_LIMIT
                      : null;
      if (status != null) {
        // What the rest of the features add to the bound is, to first order, the same for both.
        double plainBound =
            smoothing == 0 ? bound : splitting.plainBound(iterate) + (bound - iterate.bound());
        boolean known =
            smoothing == 0
                || gap(iterate.plainObjective(), plainBound)
                    <= Math.max(limits.tolerance(), 1.1 * gap);
        return new FpsSolution(
            selected(iterate, features),
            warm,
            unit * iterate.objective(),
            unit * bound,
            known ? OptionalDouble.of(unit * plainBound) : OptionalDouble.empty(),
            status,
            round,
            iterations);
      }
      if (gap < 2 * limits.tolerance() || grown.length == features.length) {
        innerTolerance /= 2;
      }
      features = grown;
    }
  }

  /** A pull raises the bound by its square over the eigengap, which is guessed ever smaller. */
  private double allowedPull(Splitting.Iterate iterate, int round) {
    double share = Math.sqrt(limits.tolerance() / (100.0 * components * variances.length));
    return Math.abs(iterate.objective()) * share / Math.pow(3, round - 1);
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

  private boolean usable(WarmStart start) {
    return start.features().length >= components
        && start.features().length <= capacity()
        && Math.round(Vectors.sum(start.point().values())) == components
        && Arrays.stream(start.features()).allMatch(feature -> variances[feature] > 0);
  }

  private WarmStart coldStart() {
    Matrix none = Matrix.zeros(variances.length, 0);
    Matrix leading = Lanczos.leading(thresholded(), components, none, 1e-3).pairs().vectors();
    int[] features =
        extend(new int[0], weights(leading), Math.max(FIRST_FEATURES, 12 * components));
    Matrix block = covariance.columns(features).selectRows(features);
    return WarmStart.at(
        features, Lapack.leading(block.softThreshold(lambda), components).vectors());
  }

  /** The start on a new working set, with a first step size if it has none. */
  private WarmStart moved(WarmStart warm, int[] features, Matrix block) {
    WarmStart start = warm.on(features, block.map(entry -> Vectors.clip(entry / lambda, 1)));
    return warm.step() > 0
        ? start
        : start.withStep(Math.min(MAX_FIRST_STEP, 0.7 / (lambda * features.length)));
  }

  /** How strongly each feature is drawn into the start's subspace. */
  private double[] pull(WarmStart warm) {
    return thresholded().times(spread(warm)).rowSquares();
  }

  /** Each feature's weight in some vectors; among equals, the larger variance counts. */
  private double[] weights(Matrix vectors) {
    double[] weights = vectors.rowSquares();
    Arrays.setAll(weights, j -> weights[j] + 1e-14 * variances[j]);
    return weights;
  }

  /** The features, and up to {@code more} of the heaviest others that vary, in ascending order. */
  private int[] extend(int[] features, double[] weights, int more) {
    Arrays.setAll(weights, j -> variances[j] > 0 ? weights[j] : 0);
    for (int feature : features) {
      weights[feature] = 0;
    }
    int[] added =
        Vectors.largest(weights, Math.max(0, Math.min(more, capacity() - features.length)));
    return IntStream.concat(IntStream.of(features), IntStream.of(added)).sorted().toArray();
  }

  private int capacity() {
    return Math.max(limits.workingSet(), 4 * components);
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
