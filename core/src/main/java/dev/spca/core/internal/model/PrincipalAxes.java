package dev.spca.core.internal.model;

import dev.spca.core.Spectrum;
import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lanczos;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;

/**
 * The leading eigenpairs of a covariance: dense PCA, which sparse components are measured against.
 * Where it is within reach there are a few more than components, to show where the variance levels
 * off.
 */
public record PrincipalAxes(Eigenpairs pairs) {
  /** How many eigenvalues beyond the components' own are computed. */
  public static final int SPARE = 3;

  /** For a model that is fitted once: each residual is within this share of its eigenvalue. */
  private static final double EXACT = 1e-5;

  /** For a stream. An eigenvalue's error is about the square of its residual. */
  private static final double ROUGH = 0.02;

  public static PrincipalAxes of(Covariance covariance, int components) {
    Matrix none = Matrix.zeros(covariance.size(), 0);
    return by(covariance, components, (s, count) -> Lanczos.leadingEach(s, count, none, EXACT));
  }

  /** Sooner and less exactly, from the vectors of a similar covariance, if there are any. */
  public static PrincipalAxes following(Covariance covariance, int components, Matrix earlier) {
    return by(covariance, components, (s, count) -> Lanczos.leadingEach(s, count, earlier, ROUGH));
  }

  /** By one Krylov step, from the vectors of a covariance that was nearly the same. */
  public static PrincipalAxes stepped(Covariance covariance, int components, Matrix earlier) {
    return by(
        covariance,
        components,
        (s, count) ->
            count == earlier.columns()
                ? Lanczos.follow(s, earlier, 1).pairs()
                : Lanczos.leadingEach(s, count, earlier, ROUGH));
  }

  /** Finds so many leading eigenpairs. */
  private interface Search {
    Eigenpairs leading(Covariance covariance, int count);
  }

  private static PrincipalAxes by(Covariance covariance, int components, Search search) {
    double[] variances = covariance.diagonal();
    double unit = Vectors.max(variances);
    double[] varies = Arrays.stream(variances).map(Math::signum).toArray();
    int count = Math.min(components + SPARE, (int) Vectors.sum(varies));
    Eigenpairs found = search.leading(covariance.scaled(1 / unit), count);
    return new PrincipalAxes(
        new Eigenpairs(
            Arrays.stream(found.values()).map(value -> unit * Math.max(0, value)).toArray(),
            found.vectors().scaleRows(varies).unitColumns()));
  }

  /** The eigenvectors, as columns. */
  public Matrix vectors() {
    return pairs.vectors();
  }

  /** The variance that so many dense components hold. */
  public double variance(int components) {
    return Vectors.sum(Arrays.copyOf(pairs.values(), components));
  }

  /** The same axes, of the covariance multiplied by a factor. */
  public PrincipalAxes scaled(double factor) {
    double[] values = Arrays.stream(pairs.values()).map(value -> factor * value).toArray();
    return new PrincipalAxes(new Eigenpairs(values, pairs.vectors()));
  }

  /** The variance in the span of loadings V, given VᵀSV, as a share of what as many axes hold. */
  public double keptBy(Matrix loadings, Matrix projected) {
    double inSpan = Vectors.sum(Components.addedToSpan(loadings, projected));
    return Math.min(1, inSpan / variance(loadings.columns()));
  }

  public Spectrum spectrum(double totalVariance) {
    return new Spectrum(Arrays.stream(pairs.values()).boxed().toList(), totalVariance);
  }
}
