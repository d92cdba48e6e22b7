package dev.spca.batch;

import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.SparseModel;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Fits sparse components to rows that are at hand, in this process.
 *
 * <pre>{@code
 * var pca = BatchSparsePca.builder().components(3).maxFeatures(10).build();
 * SparseModel model = pca.fit(Dataset.of("plant", List.of("temp", "flow", "rpm"), rows));
 * }</pre>
 *
 * <p>An instance holds only settings, and may be shared between threads.
 */
public final class BatchSparsePca {
  private final FitSettings settings;

  private BatchSparsePca(FitSettings settings) {
    this.settings = settings;
  }

  public static Builder builder() {
    return new Builder();
  }

  /**
   * Fits the rows of all sites together. Columns are matched by name.
   *
   * @throws dev.spca.core.InvalidInputException if the sites' columns differ, or there is too
   *     little to fit
   */
  public SparseModel fit(Dataset... sites) {
    return run(settings, sites).model();
  }

  /**
   * Fits a covariance or correlation matrix. The model's centre is zero.
   *
   * @param rows how many observations the matrix was computed from
   */
  public SparseModel fitCovariance(Dataset matrix, long rows) {
    FitSettings.Input input = new FitSettings.Input(true, settings.input().standardize(), rows);
    return run(settings.with(input), matrix).model();
  }

  /**
   * What GradFPS gives for a range of penalties, from the sparsest model down to half this fit's
   * own penalty.
   *
   * @param points how many penalties to try, from 2 to 100
   */
  public List<PathPoint> path(int points, Dataset... sites) {
    FitSettings.Sparsity own = settings.sparsity();
    FitSettings.Sparsity along =
        new FitSettings.Sparsity(
            own.lambdas(),
            own.ridge(),
            own.maxFeatures(),
            own.refine(),
            own.keepVariance(),
            points);
    return List.copyOf(run(settings.with(along), sites).path());
  }

  private static FitResult.Pca run(FitSettings settings, Dataset... sites) {
    return (FitResult.Pca)
        Fit.pca(settings, sites.length).run(Arrays.stream(sites).map(Dataset::shard).toList());
  }

  /** The settings of a fit. The defaults need no tuning, in any units. */
  public static final class Builder {
    private BatchAlgorithm algorithm = BatchAlgorithm.GRADFPS;
    private int components = 2;
    private List<Double> lambdas = List.of();
    private @Nullable Double ridge;
    private int maxFeatures = Integer.MAX_VALUE;
    private boolean refine = true;
    private @Nullable Double keepVariance;
    private boolean center = true;
    private boolean standardize;
    private @Nullable Double tolerance;
    private @Nullable Integer maxRounds;
    private long seed;
    private Network network = Network.DEFAULT;
    private Regularizer regularizer = Regularizer.L1;
    private @Nullable Double smoothing;
    private double alarmRate = FitSettings.ALARM_RATE;

    private Builder() {}

    /** GradFPS by default. */
    public Builder algorithm(BatchAlgorithm algorithm) {
      this.algorithm = algorithm;
      return this;
    }

    /** Two by default. */
    public Builder components(int components) {
      this.components = components;
      return this;
    }

    /** The penalty, which is automatic by default. A-ManPG also takes one for each component. */
    public Builder lambda(double... lambdas) {
      this.lambdas = Arrays.stream(lambdas).boxed().toList();
      return this;
    }

    /** A-ManPG's ridge; by default the variance of the first principal component. */
    public Builder ridge(double ridge) {
      this.ridge = ridge;
      return this;
    }

    /**
     * Drops weak loadings while the components keep this share of the variance that as many dense
     * ones hold; 1 keeps every significant loading. By default it aims at 0.9 but keeps each
     * loading of at least half its component's largest, unless {@link #lambda}, {@link
     * #maxFeatures} or {@link #refine} sets the sparsity.
     */
    public Builder keepVariance(double share) {
      keepVariance = share;
      return this;
    }

    /** The most non-zero loadings in a component; no limit by default. */
    public Builder maxFeatures(int maxFeatures) {
      this.maxFeatures = maxFeatures;
      return this;
    }

    /** Whether the solver's components are refined and cut, as they are by default. */
    public Builder refine(boolean refine) {
      this.refine = refine;
      return this;
    }

    /** Whether each feature's mean is subtracted; it is by default. */
    public Builder center(boolean center) {
      this.center = center;
      return this;
    }

    /** Whether each feature is divided by its standard deviation; it is not by default. */
    public Builder standardize(boolean standardize) {
      this.standardize = standardize;
      return this;
    }

    /** The residual at which the solver stops. Each solver has its own measure and default. */
    public Builder tolerance(double tolerance) {
      this.tolerance = tolerance;
      return this;
    }

    /** The most rounds, or iterations for a solver that runs at the centre. */
    public Builder maxRounds(int maxRounds) {
      this.maxRounds = maxRounds;
      return this;
    }

    /** Decides the federated solvers' first basis, and THANOS's random graph. */
    public Builder seed(long seed) {
      this.seed = seed;
      return this;
    }

    /** THANOS's graph; {@link Network#DEFAULT} by default. */
    public Builder network(Network network) {
      this.network = network;
      return this;
    }

    /** THANOS's norm; ℓ1 by default. */
    public Builder regularizer(Regularizer regularizer) {
      this.regularizer = regularizer;
      return this;
    }

    /** Fixes THANOS's σ, which by default decreases from round to round. */
    public Builder smoothing(double smoothing) {
      this.smoothing = smoothing;
      return this;
    }

    /** The share of normal rows that the model's scorer may flag; 0.01 by default. */
    public Builder alarmRate(double alarmRate) {
      this.alarmRate = alarmRate;
      return this;
    }

    /**
     * Checks the settings.
     *
     * @throws dev.spca.core.InvalidInputException if one is out of range, or belongs to another
     *     algorithm
     */
    public BatchSparsePca build() {
      return new BatchSparsePca(
          new FitSettings(
              algorithm,
              components,
              new FitSettings.Sparsity(lambdas, ridge, maxFeatures, refine, keepVariance, 0),
              new FitSettings.Input(center, standardize, null),
              new FitSettings.Solving(tolerance, maxRounds, seed),
              new FitSettings.Gossip(network, regularizer, smoothing),
              alarmRate));
    }
  }
}
