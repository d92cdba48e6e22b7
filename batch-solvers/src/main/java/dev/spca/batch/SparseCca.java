package dev.spca.batch;

import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.batch.internal.options.CcaOptions;
import dev.spca.batch.internal.options.FitOptions;
import dev.spca.core.CcaModel;
import dev.spca.core.internal.options.ModelOptions;
import dev.spca.core.internal.options.Option;
import dev.spca.core.internal.options.OptionValues;
import java.util.List;

/**
 * Finds the few features of one table that correlate with a few of another, in this process.
 *
 * <pre>{@code
 * CcaModel model = SparseCca.builder().components(2).build().fit(genes, symptoms);
 * }</pre>
 *
 * <p>Features are always standardised. An instance holds only settings, and may be shared between
 * threads.
 */
public final class SparseCca {
  private final Fit fit;

  private SparseCca(Fit fit) {
    this.fit = fit;
  }

  public static Builder builder() {
    return new Builder();
  }

  /**
   * Fits two tables of the same observations, in the same order.
   *
   * @throws dev.spca.core.InvalidInputException if their row counts differ, or there is too little
   *     to fit
   */
  public CcaModel fit(Dataset x, Dataset y) {
    return ((FitResult.Cca) fit.run(List.of(x.pairedWith(y)))).model();
  }

  /** The settings of a CCA. The defaults need no tuning. */
  public static final class Builder {
    private final OptionValues values = new OptionValues();

    private Builder() {}

    /** The number of pairs; one by default. */
    public Builder components(int components) {
      return set(CcaOptions.COMPONENTS, components);
    }

    /** The penalty on both sides, which is automatic by default. 0 gives plain CCA. */
    public Builder lambda(double lambda) {
      return set(CcaOptions.LAMBDA, List.of(lambda));
    }

    /** The share of the identity mixed into each side's correlations; 0.0001 by default. */
    public Builder ridge(double share) {
      return set(CcaOptions.RIDGE, share);
    }

    /** The most features that each side may use, for all pairs together; no limit by default. */
    public Builder maxFeatures(int most) {
      return set(ModelOptions.MAX_FEATURES, most);
    }

    /** Whether the chosen features are fitted again without the penalty; they are by default. */
    public Builder refine(boolean again) {
      return set(CcaOptions.NO_REFINE, !again);
    }

    /** The length of step at which the solver stops; 0.00001 by default. */
    public Builder tolerance(double tolerance) {
      return set(FitOptions.TOLERANCE, tolerance);
    }

    /** The most iterations; 20,000 by default. */
    public Builder maxRounds(int maxRounds) {
      return set(FitOptions.MAX_ROUNDS, maxRounds);
    }

    /**
     * Checks the settings.
     *
     * @throws dev.spca.core.InvalidInputException if one is out of range
     */
    public SparseCca build() {
      return new SparseCca(CcaOptions.fit(values, 1));
    }

    private <T> Builder set(Option<T> option, T value) {
      values.set(option, value);
      return this;
    }
  }
}
