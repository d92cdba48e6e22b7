package dev.spca.batch.internal.solver;

import dev.spca.batch.internal.data.Scaling;
import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.linalg.SymmetricOperator;
import dev.spca.core.internal.model.LoadingsSearch;
import dev.spca.core.internal.model.Penalty;
import dev.spca.core.internal.model.PrincipalAxes;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;

/**
 * What the centre and every site know when a solver starts. A solver sees only the features that
 * vary, and a covariance whose largest variance is 1.
 *
 * @param components as many as were asked for, or as many as the data allows
 * @param variances the diagonal of that covariance
 * @param unit what a variance of 1 stands for in the data
 */
public record Problem(
    FitSettings settings,
    int sites,
    Scaling scaling,
    int components,
    double[] variances,
    double unit) {

  /** A penalty of more than this many times the largest variance overflows in the solvers. */
  private static final double MAX_PENALTY = 1e100;

  /** Throws {@link InvalidInputException} if a penalty is out of all proportion to the data. */
  public static Problem of(FitSettings settings, int sites, Scaling scaling) {
    double unit = scaling.unit();
    for (double lambda : settings.sparsity().lambdas()) {
      checkPenalty("lambda", lambda, unit);
    }
    checkPenalty("ridge", Objects.requireNonNullElse(settings.sparsity().ridge(), 0.0), unit);
    double[] all = scaling.variances();
    double[] variances = Arrays.stream(scaling.varying()).mapToDouble(j -> all[j] / unit).toArray();
    int components = Math.min(settings.components(), variances.length);
    return new Problem(settings, sites, scaling, components, variances, unit);
  }

  private static void checkPenalty(String name, double penalty, double unit) {
    if (penalty / unit > MAX_PENALTY) {
      throw new InvalidInputException(
          "%s is %s, over 1e100 times the largest variance, which is %s; lower it"
              .formatted(name, penalty, unit));
    }
  }

  public int features() {
    return variances.length;
  }

  public long rows() {
    return scaling.rows();
  }

  /** The user's penalty for a component, in the solver's units; empty if it is automatic. */
  public OptionalDouble lambda(int component) {
    List<Double> given = settings.sparsity().lambdas();
    return given.isEmpty()
        ? OptionalDouble.empty()
        : OptionalDouble.of(given.get(given.size() == 1 ? 0 : component) / unit);
  }

  /** A typical variance × √(log p / n): the size of the noise in the covariance. */
  public double noise() {
    return Penalty.noise(variances, (double) rows());
  }

  /** Whether the user has left the sparsity to the solver, or set only the variance to keep. */
  public boolean isAutomatic() {
    return recipe(lambda(0)).isAutomatic();
  }

  /**
   * A search for readable loadings.
   *
   * @param covariance S, or an estimate of it
   * @param lambda empty if the penalty is automatic
   */
  public LoadingsSearch search(
      SymmetricOperator covariance, PrincipalAxes axes, OptionalDouble lambda) {
    return new LoadingsSearch(data(covariance, axes), recipe(lambda));
  }

  public LoadingsSearch.Data data(SymmetricOperator covariance, PrincipalAxes axes) {
    return new LoadingsSearch.Data(
        covariance, variances, axes, (double) rows(), scaling.varyingCoverage());
  }

  private LoadingsSearch.Recipe recipe(OptionalDouble lambda) {
    FitSettings.Sparsity sparsity = settings.sparsity();
    return new LoadingsSearch.Recipe(
        lambda, sparsity.refine(), sparsity.maxFeatures(), sparsity.keepVariance());
  }

  public int maxFeatures() {
    return settings.sparsity().maxFeatures();
  }
}
