package dev.spca.core.internal.online;

import dev.spca.core.Detector;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.model.Components;

/**
 * The covariance that a model implies, in the rows' own units; an estimate does not carry S itself.
 */
final class ImpliedCovariance {
  private ImpliedCovariance() {}

  static PackedSymmetric of(SparseModel model) {
    Detector detector = model.detector();
    int size = model.features().size();
    PackedSymmetric covariance = PackedSymmetric.zeros(size);
    double[] data = covariance.data();
    int[][] allNeighbours = detector.neighbours();
    double[][] weights = detector.weights();
    double[] variances = detector.variances();
    // Feature j is a weighted sum of earlier ones, plus independent noise.
    for (int j = 0; j < size; j++) {
      int[] neighbours =
          detector.kind() == Detector.Kind.NEIGHBOURS ? allNeighbours[j] : new int[0];
      int start = PackedSymmetric.start(j);
      data[start + j] = variances[j];
      for (int i = 0; i <= j; i++) {
        for (int k = 0; k < neighbours.length; k++) {
          data[start + i] += weights[j][k] * covariance.get(i, neighbours[k]);
        }
      }
    }
    // Within the components' span that gives way to their own covariance C, so that they stay the
    // leading directions: (I − QQᵀ)N(I − QQᵀ) + VCVᵀ = N + QHᵀ + HQᵀ.
    Matrix loadings = Components.loadings(model.features(), model.components());
    Matrix basis = Subspaces.basis(loadings);
    Matrix image = covariance.times(basis);
    Matrix within = basis.transposeTimes(loadings);
    Matrix inner =
        within
            .times(Matrix.ofRows(detector.scoreCovariance()))
            .timesTranspose(within)
            .plus(basis.transposeTimes(image));
    Matrix half = basis.times(inner).times(0.5).minus(image);

    double[] scale = model.scale();
    for (int j = 0; j < size; j++) {
      for (int i = 0; i <= j; i++) {
        double entry = covariance.get(i, j);
        for (int k = 0; k < basis.columns(); k++) {
          entry += basis.get(i, k) * half.get(j, k) + half.get(i, k) * basis.get(j, k);
        }
        data[PackedSymmetric.start(j) + i] =
            (i == j ? Math.max(0, entry) : entry) * scale[i] * scale[j];
      }
    }
    return covariance;
  }
}
