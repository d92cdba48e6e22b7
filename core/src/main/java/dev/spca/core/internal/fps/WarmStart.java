package dev.spca.core.internal.fps;

import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;

/**
 * Where a solve ended, for the next one to begin.
 *
 * @param features the working set, ascending
 * @param point X on the working set, as its non-zero eigenpairs
 * @param dual the dual variable on the working set, as a multiple of λ
 * @param step the step size, in units of the largest variance
 */
public record WarmStart(int[] features, Eigenpairs point, PackedSymmetric dual, double step) {

  /** X = VVᵀ for orthonormal columns V on some features, with no dual and no step size yet. */
  static WarmStart at(int[] features, Matrix vectors) {
    double[] ones = new double[vectors.columns()];
    Arrays.fill(ones, 1);
    return new WarmStart(features, new Eigenpairs(ones, vectors), PackedSymmetric.zeros(0), 0);
  }

  /** The features that X really uses. */
  int[] active() {
    double[] weights = point.vectors().scaleColumns(point.values()).rowSquares();
    return Arrays.stream(Vectors.where(features.length, i -> weights[i] > 1e-6))
        .map(i -> features[i])
        .toArray();
  }

  /**
   * The same start on another working set.
   *
   * @param fresh the dual for entries that this start does not have
   */
  WarmStart on(int[] wanted, Matrix fresh) {
    int[] old = Arrays.stream(wanted).map(f -> Arrays.binarySearch(features, f)).toArray();
    Matrix vectors = point.vectors();
    Matrix moved =
        Matrix.of(
            wanted.length, vectors.columns(), (i, j) -> old[i] < 0 ? 0 : vectors.get(old[i], j));
    PackedSymmetric merged = PackedSymmetric.of(fresh);
    for (int j = 0; j < wanted.length && step > 0; j++) {
      for (int i = 0; i <= j && old[j] >= 0; i++) {
        if (old[i] >= 0) {
          merged.data()[PackedSymmetric.start(j) + i] = dual.get(old[i], old[j]);
        }
      }
    }
    return new WarmStart(wanted, new Eigenpairs(point.values(), moved), merged, step);
  }

  WarmStart withStep(double newStep) {
    return new WarmStart(features, point, dual, newStep);
  }
}
