package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Matrix;

/**
 * Kaiser's varimax rotation. A Fantope point's leading eigenvalues are all near 1, so its
 * eigenvectors are an arbitrary basis; this finds the one whose vectors overlap least.
 */
public final class Varimax {
  private static final int MAX_SWEEPS = 100;

  private Varimax() {}

  public static Matrix rotate(Matrix basis) {
    int[] used = basis.nonZeroRows();
    Matrix rotated = basis.selectRows(used);
    for (int sweep = 0; sweep < MAX_SWEEPS; sweep++) {
      double largest = 0;
      for (int a = 0; a < basis.columns(); a++) {
        for (int b = a + 1; b < basis.columns(); b++) {
          largest = Math.max(largest, Math.abs(rotatePair(rotated, a, b, basis.rows())));
        }
      }
      if (largest < 1e-9) {
        break;
      }
    }
    return rotated.spreadRows(used, basis.rows());
  }

  /** Turns two columns by the angle that is best for them, and returns it. */
  private static double rotatePair(Matrix m, int a, int b, int features) {
    double sumU = 0;
    double sumV = 0;
    double difference = 0;
    double product = 0;
    for (int i = 0; i < m.rows(); i++) {
      double u = m.get(i, a) * m.get(i, a) - m.get(i, b) * m.get(i, b);
      double v = 2 * m.get(i, a) * m.get(i, b);
      sumU += u;
      sumV += v;
      difference += u * u - v * v;
      product += 2 * u * v;
    }
    double sine = product - 2 * sumU * sumV / features;
    double cosine = difference - (sumU * sumU - sumV * sumV) / features;
    double angle = Math.hypot(sine, cosine) < 1e-14 ? 0 : Math.atan2(sine, cosine) / 4;
    double cos = Math.cos(angle);
    double sin = Math.sin(angle);
    for (int i = 0; i < m.rows(); i++) {
      double x = m.get(i, a);
      double y = m.get(i, b);
      m.set(i, a, cos * x + sin * y);
      m.set(i, b, cos * y - sin * x);
    }
    return angle;
  }
}
