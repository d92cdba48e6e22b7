package dev.spca.batch;

import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.CcaModel;
import java.util.List;
import org.jspecify.annotations.Nullable;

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
    private int components = 1;
    private List<Double> lambdas = List.of();
    private @Nullable Double ridge;
    private int maxFeatures = Integer.MAX_VALUE;
    private boolean refine = true;
    private FitSettings.Solving solving = FitSettings.Solving.DEFAULT;

    private Builder() {}

    /** The number of pairs; one by default. */
    public Builder components(int components) {
      this.components = components;
      return this;
    }

    /** The penalty on both sides, which is automatic by default. 0 gives plain CCA. */
    public Builder lambda(double lambda) {
      lambdas = List.of(lambda);
      return this;
    }

    /** The share of the identity mixed into each side's correlations; 0.0001 by default. */
    public Builder ridge(double share) {
      ridge = share;
      return this;
    }

    /** The most features that each side may use, for all pairs together; no limit by default. */
    public Builder maxFeatures(int most) {
      maxFeatures = most;
      return this;
    }

    /** Whether the chosen features are fitted again without the penalty; they are by default. */
    public Builder refine(boolean again) {
      refine = again;
      return this;
    }

    /** The length of step at which the solver stops; 0.00001 by default. */
    public Builder tolerance(double tolerance) {
      solving = new FitSettings.Solving(tolerance, solving.maxRounds(), solving.seed());
      return this;
    }

    /** The most iterations; 20,000 by default. */
    public Builder maxRounds(int maxRounds) {
      solving = new FitSettings.Solving(solving.tolerance(), maxRounds, solving.seed());
      return this;
    }

    /**
     * Checks the settings.
     *
     * @throws dev.spca.core.InvalidInputException if one is out of range
     */
    public SparseCca build() {
      FitSettings.Sparsity sparsity =
          new FitSettings.Sparsity(lambdas, ridge, maxFeatures, refine, null, 0);
      return new SparseCca(Fit.cca(components, sparsity, true, solving, 1));
    }
  }
}
