package dev.spca.batch.internal.pooled.cca;

import dev.spca.batch.internal.manifold.Backtracking;
import dev.spca.batch.internal.manifold.SparseNorm;
import dev.spca.batch.internal.manifold.TangentProblem;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.SymmetricOperator;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;

/**
 * One block of sparse CCA: weights A on the generalised Stiefel manifold {A : AᵀMA = I}, where M =
 * (1 − ridge)·S + ridge·I and S is the correlation of the side's own features.
 */
final class CcaSide {
  /** Weights A, with their product with the side's columns of the whole correlation matrix. */
  record Point(Matrix weights, Matrix image) {}

  private static final double STEP = 1;

  private final SymmetricOperator correlation;
  private final int[] features;
  private final double ridge;
  private final double lambda;
  private Point point;
  private Matrix multiplier;

  /** The last subproblem's answer, which has exact zeros even after a shortened step. */
  private Matrix target;

  CcaSide(
      SymmetricOperator correlation, int[] features, double ridge, double lambda, Matrix start) {
    this.correlation = correlation;
    this.features = features;
    this.ridge = ridge;
    this.lambda = lambda;
    point = retract(imaged(start));
    multiplier = Matrix.zeros(start.columns(), start.columns());
    target = start;
  }

  Matrix weights() {
    return point.weights();
  }

  Matrix target() {
    return target;
  }

  /** Where some of this side's features stand among the features of both sides. */
  int[] places(int[] own) {
    return Arrays.stream(own).map(i -> features[i]).toArray();
  }

  void moveTo(Matrix weights) {
    point = retract(imaged(weights));
  }

  /** The covariances of this side's scores with another's, or with its own. */
  Matrix covarianceWith(CcaSide other) {
    return weights().transposeTimes(pullOf(other));
  }

  double penalty() {
    return lambda * SparseNorm.ROWS.of(weights());
  }

  /** Takes one step on −tr(AᵀSB) + λ‖A‖₂,₁ with the other side's B fixed, and returns ‖D‖. */
  double step(CcaSide other, double accuracy) {
    Point from = point;
    Matrix pull = pullOf(other);
    TangentProblem.Answer answer =
        new TangentProblem(
                from.weights(), normal(from), pull.times(-1), STEP, SparseNorm.ROWS, lambda)
            .newton(multiplier, accuracy);
    multiplier = answer.multiplier();
    target = answer.target();
    Point move = imaged(answer.move());
    ToDoubleFunction<Point> objective =
        each -> lambda * SparseNorm.ROWS.of(each.weights()) - each.weights().dot(pull);
    point =
        Backtracking.search(
                objective.applyAsDouble(from),
                move.weights().dot(move.weights()),
                length ->
                    retract(
                        new Point(
                            from.weights().plus(length, move.weights()),
                            from.image().plus(length, move.image()))),
                objective)
            .orElse(from);
    return move.weights().norm();
  }

  private Matrix pullOf(CcaSide other) {
    return other.point.image().selectRows(features);
  }

  private Point imaged(Matrix weights) {
    return new Point(weights, correlation.times(weights.spreadRows(features, correlation.size())));
  }

  /** MA. */
  private Matrix normal(Point at) {
    return at.image().selectRows(features).times(1 - ridge).plus(ridge, at.weights());
  }

  /** The polar retraction A(AᵀMA)^(−½), which keeps zero rows. */
  private Point retract(Point off) {
    Matrix scale = Lapack.power(off.weights().transposeTimes(normal(off)).symmetricPart(), -0.5);
    return new Point(off.weights().times(scale), off.image().times(scale));
  }

  record State(Point point, Matrix multiplier, Matrix target) {}

  State save() {
    return new State(point, multiplier, target);
  }

  void restore(State state) {
    point = state.point();
    multiplier = state.multiplier();
    target = state.target();
  }
}
