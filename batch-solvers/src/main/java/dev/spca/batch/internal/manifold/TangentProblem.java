package dev.spca.batch.internal.manifold;

import dev.spca.core.internal.linalg.Matrix;
import java.util.function.UnaryOperator;

/**
 * The subproblem of the manifold proximal gradient method at a point A of {A : AᵀMA = I}:
 *
 * <pre>min ⟨G, D⟩ + ‖D‖²/2t + λ‖A + D‖  subject to  sym(NᵀD) = 0,  N = MA.</pre>
 *
 * <p>For a symmetric multiplier Λ the Lagrangian is least at D(Λ) = prox(A − t(G − NΛ)) − A. What
 * remains is to find a root of E(Λ) = sym(NᵀD(Λ)), the gradient of the convex dual function.
 *
 * @param point A
 * @param normal N; the point itself on the plain Stiefel manifold
 * @param gradient G
 * @param step t
 */
public record TangentProblem(
    Matrix point, Matrix normal, Matrix gradient, double step, SparseNorm norm, double lambda) {

  /**
   * The Lagrangian's minimiser for one multiplier.
   *
   * @param target A + D, with exact zeros
   * @param move D
   * @param violation E
   */
  public record Answer(Matrix multiplier, Matrix target, Matrix move, Matrix violation) {}

  private static final int NEWTON_STEPS = 50;
  private static final int HALVINGS = 30;

  /** Uzawa's method, which is gradient descent on the dual; for orthonormal N. */
  public Answer uzawa(Matrix multiplier, double tolerance, int steps) {
    Answer answer = at(multiplier);
    for (int k = 1; k < steps && 2 * answer.violation().norm() > tolerance; k++) {
      answer = at(answer.multiplier().plus(-1 / step, answer.violation()));
    }
    return answer;
  }

  /** The regularised semi-smooth Newton method, with a line search on the dual. */
  public Answer newton(Matrix multiplier, double tolerance) {
    Answer answer = at(multiplier);
    for (int k = 0; k < NEWTON_STEPS && 2 * answer.violation().norm() > tolerance; k++) {
      answer = search(answer, newtonDirection(answer));
    }
    return answer;
  }

  /** The multiplier that is right when λ = 0 and N is orthonormal, as a first guess. */
  public Matrix smoothMultiplier() {
    return point.transposeTimes(gradient).symmetricPart();
  }

  private Answer at(Matrix multiplier) {
    Matrix target = norm.prox(shifted(multiplier), step * lambda);
    Matrix move = target.minus(point);
    return new Answer(multiplier, target, move, normal.transposeTimes(move).symmetricPart());
  }

  private Matrix shifted(Matrix multiplier) {
    return point.plus(step, normal.times(multiplier).minus(gradient));
  }

  /** Solves (t·sym(NᵀJN·) + ηI)Δ = −E by conjugate gradients; η vanishes with E. */
  private Matrix newtonDirection(Answer from) {
    UnaryOperator<Matrix> jacobian = norm.jacobian(shifted(from.multiplier()), step * lambda);
    double size = from.violation().norm();
    double regulariser = Math.max(1e-10, 0.1 * Math.min(1, size));
    Matrix residual = from.violation().times(-1 / step);
    Matrix direction = residual;
    Matrix solution = residual.times(0);
    double squared = residual.dot(residual);
    double enough = 1e-6 * squared;
    for (int k = 0; k < residual.data().length && squared > enough; k++) {
      Matrix image =
          normal
              .transposeTimes(jacobian.apply(normal.times(direction)))
              .symmetricPart()
              .plus(regulariser, direction);
      double length = squared / direction.dot(image);
      solution = solution.plus(length, direction);
      residual = residual.plus(-length, image);
      double before = squared;
      squared = residual.dot(residual);
      direction = residual.plus(squared / before, direction);
    }
    return solution;
  }

  private Answer search(Answer from, Matrix direction) {
    double slope = from.violation().dot(direction);
    double value = dual(from);
    double length = 1;
    for (int k = 0; ; k++, length /= 2) {
      Answer trial = at(from.multiplier().plus(length, direction));
      // Near the root the dual's own rounding hides its decrease, but E still shows it.
      boolean closer = k == 0 && trial.violation().norm() < 0.5 * from.violation().norm();
      if (closer || k == HALVINGS || dual(trial) <= value + 1e-4 * length * slope) {
        return trial;
      }
    }
  }

  private double dual(Answer at) {
    return at.multiplier().dot(at.violation())
        - gradient.dot(at.move())
        - at.move().dot(at.move()) / (2 * step)
        - lambda * norm.of(at.target());
  }
}
