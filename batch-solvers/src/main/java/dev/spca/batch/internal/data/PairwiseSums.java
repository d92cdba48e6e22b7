package dev.spca.batch.internal.data;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.model.PairwiseCovariance;
import java.util.Arrays;

/**
 * What gives the {@link PairwiseCovariance} of rows with missing values. Both parts add up over
 * sites.
 *
 * @param gram Σ zzᵀ, with 0 for a missing value
 * @param gappy the features that have missing values, in ascending order
 * @param unpaired a column for each of those: every feature's Σ z² over the rows that lack it
 */
public record PairwiseSums(PackedSymmetric gram, int[] gappy, Matrix unpaired) {
  /** The covariance, which is semi-definite and has the diagonal of the Gram matrix. */
  public PackedSymmetric covariance() {
    double[] whole = gram.diagonal();
    int[] places = new int[whole.length];
    Arrays.setAll(places, j -> Arrays.binarySearch(gappy, j));
    return PairwiseCovariance.semiDefinite(
        Matrix.of(
            whole.length,
            whole.length,
            (i, j) ->
                i == j || (places[i] < 0 && places[j] < 0)
                    ? gram.get(i, j)
                    : PairwiseCovariance.entry(
                        gram.get(i, j),
                        whole[i] - (places[j] < 0 ? 0 : unpaired.get(i, places[j])),
                        whole[j] - (places[i] < 0 ? 0 : unpaired.get(j, places[i])),
                        whole[i],
                        whole[j])));
  }
}
