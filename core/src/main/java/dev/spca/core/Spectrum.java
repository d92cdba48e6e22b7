package dev.spca.core;

import java.util.List;

/**
 * The variances of the dense principal components: what a scree plot shows. Where they level off,
 * more components would add little.
 *
 * @param eigenvalues the leading eigenvalues of the covariance, the largest first
 * @param totalVariance the sum of all its eigenvalues
 */
public record Spectrum(List<Double> eigenvalues, double totalVariance) {
  public Spectrum {
    eigenvalues = List.copyOf(eigenvalues);
  }

  /** Each eigenvalue as a share of the total variance. */
  public List<Double> shares() {
    return eigenvalues.stream().map(value -> value / totalVariance).toList();
  }
}
