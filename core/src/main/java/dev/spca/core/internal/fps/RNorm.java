package dev.spca.core.internal.fps;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;

/**
 * Online-P's regulariser weight·‖X‖ᵣ²/2 on symmetric matrices, where ‖·‖ᵣ is entrywise and r = log
 * p / (log p − 1).
 *
 * <p>Its proximal point shrinks each magnitude v to the x that solves x + c·x^(r−1) = v, with one
 * multiplier c = step·weight·‖X‖ᵣ^(2−r) for all entries. Both are found by Newton's method, the
 * multiplier starting from its last value.
 */
final class RNorm {
  private final double weight;
  private final double r;
  private final double tolerance;

  private double norm = 1;
  private double conjugate;

  /** The tolerance is on the logarithm of the multiplier. */
  RNorm(double weight, int features, double tolerance) {
    double log = Math.max(2, Math.log(features));
    this.weight = weight;
    this.r = log / (log - 1);
    this.tolerance = tolerance;
  }

  boolean isZero() {
    return weight == 0;
  }

  double value(Matrix x) {
    if (weight == 0) {
      return 0;
    }
    double sum = 0;
    for (int j = 0; j < x.columns(); j++) {
      for (int i = 0; i <= j; i++) {
        double magnitude = Math.abs(x.get(i, j));
        sum += magnitude > 1e-12 ? (i == j ? 1 : 2) * Math.exp(r * Math.log(magnitude)) : 0;
      }
    }
    return weight / 2 * Math.pow(sum, 2 / r);
  }

  /** The convex conjugate at the gradient (V − prox(V)) / step of the last {@link #prox}. */
  double conjugate() {
    return conjugate;
  }

  Matrix prox(Matrix v, double step) {
    if (weight == 0) {
      return v;
    }
    Matrix x = Matrix.zeros(v.rows(), v.columns());
    double logScale = Math.log(step * weight);
    double logMultiplier = logScale + (2 - r) * Math.log(norm);
    for (int pass = 0; pass < 50; pass++) {
      Sums sums = shrink(v, logMultiplier, x);
      if (!(sums.powers > 0)) {
        conjugate = 0;
        return v;
      }
      norm = Math.pow(sums.powers, 1 / r);
      double dualNorm = Math.exp(logMultiplier) / step * Math.pow(norm, r - 1);
      conjugate = dualNorm * dualNorm / (2 * weight);
      double mismatch = logMultiplier - logScale - (2 - r) * Math.log(norm);
      if (Math.abs(mismatch) <= tolerance) {
        break;
      }
      logMultiplier -= Vectors.clip(mismatch / (1 + (2 - r) * sums.falls / sums.powers), 1);
    }
    return x;
  }

  /** Σ xʳ, and Σ xʳ·(−∂ log x / ∂ log c). */
  private record Sums(double powers, double falls) {}

  private Sums shrink(Matrix v, double logMultiplier, Matrix x) {
    double q = r - 1;
    double multiplier = Math.exp(logMultiplier);
    double powers = 0;
    double falls = 0;
    for (int j = 0; j < v.columns(); j++) {
      for (int i = 0; i <= j; i++) {
        double magnitude = Math.abs(v.get(i, j));
        if (magnitude == 0) {
          continue;
        }
        // With x = v·u the equation is u + t·u^q = 1, and `taken` is its second term.
        double logT = logMultiplier + (q - 1) * Math.log(magnitude);
        double taken = takenShare(logT, q);
        double shrunk = magnitude * (1 - taken);
        x.set(i, j, Math.copySign(shrunk, v.get(i, j)));
        x.set(j, i, x.get(i, j));
        double power = (i == j ? 1 : 2) * shrunk * magnitude * taken / multiplier;
        powers += power;
        falls += power * taken / (1 - taken + q * taken);
      }
    }
    return new Sums(powers, falls);
  }

  /** 1 − u for the root u of u + t·u^q = 1. */
  private static double takenShare(double logT, double q) {
    if (logT < -3) { // Lagrange inversion, good to 1e-6 of the result
      double t = Math.exp(logT);
      double third = q * (3 * q - 1) / 2;
      double fourth = q * (4 * q - 1) * (2 * q - 1) / 3;
      double fifth = q * (5 * q - 1) * (5 * q - 2) * (5 * q - 3) / 24;
      return t * (1 - t * (q - t * (third - t * (fourth - t * fifth))));
    }
    double logU = Math.min(0, -logT / q); // above the root, where Newton's method is monotone
    while (true) {
      double u = Math.exp(logU);
      double taken = Math.exp(logT + q * logU);
      double move = (u + taken - 1) / (u + q * taken);
      if (!(move > 1e-4)) {
        return 1 - u * (1 - move);
      }
      logU -= move;
    }
  }
}
