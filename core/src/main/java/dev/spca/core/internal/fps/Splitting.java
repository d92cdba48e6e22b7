package dev.spca.core.internal.fps;

import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lanczos;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.SymmetricOperator;
import dev.spca.core.internal.linalg.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Algorithm 1 of Qiu, Lei and Roeder on a dense matrix S: the proximal-proximal-gradient method for
 *
 * <pre>min f₁(X) + f₂(X),  f₁ = λ‖X‖₁ + w‖X‖ᵣ²/2,  f₂ = −tr(SX) on the Fantope.</pre>
 *
 * <p>The paper's copies Z⁽¹⁾ and Z⁽²⁾ are held as their mean and half their difference, step·dual,
 * so that the step can change on the way. Both terms of f₁ keep signs and zeros, so its proximal
 * operator is the one after the other, and algorithm 4 needs no third copy.
 */
final class Splitting {
  /**
   * A feasible point, and a certificate for it.
   *
   * @param point the Fantope iterate X, as its non-zero eigenpairs
   * @param sparse the iterate of f₁, which has exact zeros
   * @param dual U + G, where |Uᵢⱼ| ≤ λ and G is a gradient of the r-norm term
   * @param conjugate what G adds to the upper bound
   * @param plainObjective the objective without the r-norm term
   * @param bound on the objective of this dense problem
   */
  record Iterate(
      Eigenpairs point,
      Matrix sparse,
      Matrix dual,
      double conjugate,
      double objective,
      double plainObjective,
      double bound) {}

  private static final double RELAXATION = 1.7;

  /** Up to this size LAPACK is cheap enough for every iteration. */
  private static final int DENSE_SIZE = 200;

  private static final int KRYLOV_STEPS = 3;
  private static final int FIRST_CHECK = 2;
  private static final int CHECK_EVERY = 4;
  private static final int BALANCE_EVERY = 12;

  private final Matrix covariance;
  private final int components;
  private final double lambda;
  private final RNorm regulariser;
  private final boolean exactProjections;
  private final boolean warm;

  private Matrix guess;
  private Matrix mean;
  private Matrix dual;
  private Eigenpairs point;
  private double step;
  private int iterations;
  private int nextBalance;

  Splitting(
      Matrix covariance,
      int components,
      double lambda,
      RNorm regulariser,
      boolean exactProjections,
      SplittingState state) {
    this.exactProjections = exactProjections;
    this.covariance = covariance;
    this.components = components;
    this.lambda = lambda;
    this.regulariser = regulariser;
    mean = state.mean();
    dual = state.dual();
    point = state.point();
    guess = state.guess();
    step = state.step();
    iterations = state.iterations();
    nextBalance = state.nextBalance();
    warm = state.warm();
  }

  static SplittingState first(WarmStart start, double lambda, boolean warm) {
    Eigenpairs point = start.point();
    return new SplittingState(
        point.compose(weight -> weight),
        start.dual().toMatrix().times(lambda),
        point,
        point.vectors(),
        start.step(),
        0,
        BALANCE_EVERY,
        warm);
  }

  SplittingState state() {
    return new SplittingState(mean, dual, point, guess, step, iterations, nextBalance, warm);
  }

  /** The objective at the last Fantope iterate, without the r-norm term. */
  double plainObjective() {
    return plainObjective(point.compose(weight -> weight));
  }

  private double plainObjective(Matrix feasible) {
    return covariance.dot(feasible) - lambda * feasible.l1Norm();
  }

  double step() {
    return step;
  }

  int iterations() {
    return iterations;
  }

  /**
   * Iterates until the relative gap of this dense problem is within tolerance, or the budget ends.
   *
   * @param pauseAfter the most iterations in this call
   * @return null if it has only paused
   */
  @Nullable Iterate run(double tolerance, int budget, int pauseAfter) {
    // The state's matrices are shared, and these are overwritten in each iteration.
    mean = mean.copy();
    dual = dual.copy();
    Matrix towardsSparse = Matrix.zeros(mean.rows(), mean.rows());
    Matrix towardsFantope = Matrix.zeros(mean.rows(), mean.rows());
    for (int done = 0; done < pauseAfter; done++) {
      iterations++;
      // x is the mean, shrunk into the ball ‖X‖ ≤ √d; both copies start from its reflection 2x −
      // mean.
      double shrink = Math.min(1, Math.sqrt(components) / mean.norm());
      reflect(2 * shrink - 1, towardsSparse.data(), towardsFantope.data());
      Matrix sparse = regulariser.prox(towardsSparse.softThreshold(step * lambda), step);
      project(towardsFantope);
      Matrix feasible = point.compose(weight -> weight);

      if (iterations == FIRST_CHECK || iterations % CHECK_EVERY == 0 || iterations >= budget) {
        double plain = plainObjective(feasible);
        double objective = plain - regulariser.value(feasible);
        Matrix certificate = towardsSparse.minus(sparse).times(1 / step);
        Matrix shifted = covariance.minus(certificate);
        // The bound is at least what the iterate's own span gives, which is far cheaper to find.
        double least =
            Vectors.sum(
                Lapack.leading(
                        point.vectors().transposeTimes(shifted.times(point.vectors())), components)
                    .values());
        if (iterations >= budget
            || GradFps.gap(objective, least + regulariser.conjugate()) <= tolerance) {
          double bound = leadingSum(shifted) + regulariser.conjugate();
          if (iterations >= budget || GradFps.gap(objective, bound) <= tolerance) {
            return new Iterate(
                point, sparse, certificate, regulariser.conjugate(), objective, plain, bound);
          }
        }
      }

      relax(shrink, sparse.data(), feasible.data());
    }
    return null;
  }

  /** The starting point as it is, with the certificate of its dual. Its bound is not computed. */
  Iterate atStart() {
    Matrix towardsSparse = mean.plus(step, dual);
    Matrix sparse = regulariser.prox(towardsSparse.softThreshold(step * lambda), step);
    Matrix certificate = towardsSparse.minus(sparse).times(1 / step);
    double plain = plainObjective(mean);
    return new Iterate(
        point,
        sparse,
        certificate,
        regulariser.conjugate(),
        plain - regulariser.value(mean),
        plain,
        Double.POSITIVE_INFINITY);
  }

  /** One pass, as is {@link #relax}: on a large working set each temporary takes many megabytes. */
  private void reflect(double factor, double[] towardsSparse, double[] towardsFantope) {
    double[] z = mean.data();
    double[] u = dual.data();
    double[] s = covariance.data();
    for (int i = 0; i < z.length; i++) {
      towardsSparse[i] = factor * z[i] + step * u[i];
      towardsFantope[i] = factor * z[i] + step * (s[i] - u[i]);
    }
  }

  /** Moves the mean towards that of the two copies, and the dual by half their difference. */
  private void relax(double shrink, double[] sparse, double[] feasible) {
    boolean balances =
        iterations == nextBalance || (!exactProjections && iterations == CHECK_EVERY);
    Matrix lastMean = balances ? mean.copy() : mean;
    Matrix lastDual = balances ? dual.copy() : dual;
    double[] z = mean.data();
    double[] u = dual.data();
    double dualStep = RELAXATION / (2 * step);
    for (int i = 0; i < z.length; i++) {
      z[i] += RELAXATION * ((sparse[i] + feasible[i]) / 2 - shrink * z[i]);
      u[i] += dualStep * (feasible[i] - sparse[i]);
    }
    if (balances) {
      balance(step * dual.minus(lastDual).norm(), mean.minus(lastMean).norm());
    }
  }

  /** The bound that an iterate's U alone gives, on this dense problem without its r-norm term. */
  double plainBound(Iterate iterate) {
    return leadingSum(covariance.minus(iterate.dual().map(entry -> Vectors.clip(entry, lambda))));
  }

  private void project(Matrix symmetric) {
    int rank = point.values().length;
    int steps = krylovSteps();
    Eigenpairs found =
        steps > 0
            ? Fantope.follow(symmetric, components, guess, rank, steps)
            : Fantope.project(symmetric, components, rank);
    guess = found.vectors();
    point = found.first(Vectors.where(guess.columns(), j -> found.values()[j] > 0).length);
  }

  /**
   * The steps by which this iteration follows the last one's eigenvectors; 0 if it finds them anew.
   * A warm start often ends within a few iterations, for which following is enough.
   */
  private int krylovSteps() {
    if (!exactProjections) {
      return iterations % BALANCE_EVERY == 0 ? 0 : 1;
    }
    boolean follow =
        (warm && iterations <= CHECK_EVERY)
            || (mean.rows() > DENSE_SIZE && iterations % BALANCE_EVERY != 1);
    return follow ? KRYLOV_STEPS : 0;
  }

  private double leadingSum(Matrix shifted) {
    if (warm && iterations <= CHECK_EVERY && point.values().length == components) {
      return Vectors.sum(
          Lanczos.follow(SymmetricOperator.of(shifted), point.vectors(), 2).pairs().values());
    }
    // An X of rank above d has a cluster of equal eigenvalues here, on which Lanczos is slow.
    return shifted.rows() <= DENSE_SIZE || point.values().length > components
        ? Vectors.sum(Lapack.leading(shifted, components).values())
        : Lanczos.leadingSum(SymmetricOperator.of(shifted), components, point.vectors(), 1e-7)
            .upperSum();
  }

  /** Moves the step so that X and the dual converge alike; ever more rarely, so that both do. */
  private void balance(double disagreement, double move) {
    if (disagreement > 0 && move > 0) {
      step *= Math.max(0.25, Math.min(4, Math.sqrt(move / disagreement)));
    }
    nextBalance = iterations + Math.max(BALANCE_EVERY, iterations / 4);
  }
}
