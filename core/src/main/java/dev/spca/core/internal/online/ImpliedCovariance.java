package dev.spca.core.internal.online;

import dev.spca.core.Detector;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.model.Components;
import dev.spca.core.internal.scoring.Detectors;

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
    // Feature j is a weighted sum of earlier ones, plus independent noise.
    for (int j = 0; j < size; j++) {
      int[] neighbours =
          detector.kind() == Detector.Kind.NEIGHBOURS ? detector.neighbours()[j] : new int[0];
      int start = PackedSymmetric.start(j);
      data[start + j] = detector.variances()[j];
      for (int i = 0; i <= j; i++) {
        for (int k = 0; k < neighbours.length; k++) {
          data[start + i] += detector.weights()[j][k] * covariance.get(i, neighbours[k]);
        }
      }
    }
    // The components add whatever of their variance that does not account for.
    Matrix loadings = Components.loadings(model.features(), model.components());
    Matrix dual = Detectors.dual(loadings);
    Matrix lacking =
        Matrix.ofRows(detector.scoreCovariance())
            .minus(dual.transposeTimes(covariance.times(dual)));
    Matrix root = loadings.times(Lapack.power(lacking, 0.5));
    covariance.updateGram(1, 1, root.data(), root.columns());

    double[] scale = model.scale();
    for (int j = 0; j < size; j++) {
      for (int i = 0; i <= j; i++) {
        data[PackedSymmetric.start(j) + i] *= scale[i] * scale[j];
      }
    }
    return covariance;
  }
}
