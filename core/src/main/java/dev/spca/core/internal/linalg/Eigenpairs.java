package dev.spca.core.internal.linalg;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/** Eigenvalues in descending order, and their orthonormal eigenvectors as columns. */
public record Eigenpairs(double[] values, Matrix vectors) {

  public Eigenpairs first(int count) {
    return new Eigenpairs(Arrays.copyOf(values, count), vectors.firstColumns(count));
  }

  /** V·f(Θ)·Vᵀ. */
  public Matrix compose(DoubleUnaryOperator function) {
    double[] mapped = Arrays.stream(values).map(function).toArray();
    return vectors.scaleColumns(mapped).timesTranspose(vectors);
  }
}
