package dev.spca.batch.internal.solver;

import dev.spca.core.internal.linalg.Matrix;

/**
 * A solver's own variable, with a row for each feature: X for GradFPS, B for A-ManPG, otherwise Z.
 *
 * @param factored whether the variable is matrix·matrixᵀ, which may be too large to hold
 */
public record Variable(Matrix matrix, boolean factored) {
  public int rows() {
    return matrix.rows();
  }

  public double[] row(int index) {
    double[] own = matrix.row(index);
    if (!factored) {
      return own;
    }
    double[] product = new double[rows()];
    for (int k = 0; k < own.length; k++) {
      for (int j = 0; own[k] != 0 && j < product.length; j++) {
        product[j] += own[k] * matrix.get(j, k);
      }
    }
    return product;
  }
}
