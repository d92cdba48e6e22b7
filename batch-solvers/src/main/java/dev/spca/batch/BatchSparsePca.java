package dev.spca.batch;

import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.batch.internal.fit.Study;
import dev.spca.batch.internal.options.FitOptions;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.batch.internal.solver.FitSetup;
import dev.spca.core.InvalidInputException;
import dev.spca.core.SparseModel;
import dev.spca.core.Transform;
import dev.spca.core.internal.options.ModelOptions;
import dev.spca.core.internal.options.Option;
import dev.spca.core.internal.options.OptionValues;
import java.util.Arrays;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;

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

  private final OptionValues values;

  private BatchSparsePca(FitSettings settings, OptionValues values) {
    this.values = values;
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

  /** Fits rows whose features are x1, x2, …; {@link Dataset} gives them names. */
  public SparseModel fit(double[][] rows) {
    return fit(Dataset.of(rows));
  }

  /** The same for a matrix of any order, view or numeric type. */
  public SparseModel fit(INDArray rows) {
    return fit(Dataset.of(rows));
  }

  /**
   * Fits a covariance or correlation matrix. The model's centre is zero.
   *
   * @param rows how many observations the matrix was computed from
   */
  public SparseModel fitCovariance(Dataset matrix, long rows) {
    FitSettings.Input input =
        new FitSettings.Input(true, settings.input().standardize(), FitOptions.ROWS.check(rows));
    return run(settings.with(input), matrix).model();
  }

  /**
   * What GradFPS gives for a range of penalties, from the sparsest model down to half this fit's
   * own penalty.
   *
   * @param points how many penalties to try, from 2 to 100
   */
  public List<PathPoint> path(int points, Dataset... sites) {
    return List.copyOf(run(settings.withPath(FitOptions.PATH.check(points)), sites).path());
  }

  private FitResult.Pca run(FitSettings settings, Dataset... sites) {
    return (FitResult.Pca)
        Fit.pca(settings, sites.length)
            .with(values)
            .run(Arrays.stream(sites).map(Dataset::shard).toList());
  }

  /** The settings of a fit. The defaults need no tuning, in any units. */
  public static final class Builder {
    private final OptionValues values = new OptionValues();
    private Network network = Network.DEFAULT;

    static {
      FitSetup.register(
          given -> {
            if (given.values.get(ModelOptions.TRANSFORM) != Transform.NONE
                || given.values.find(ModelOptions.TRACKED_FEATURES) != null) {
              throw new InvalidInputException(
                  "a bounded fit takes neither transform nor trackedFeatures; use StreamingSparsePca");
            }
            if (!Study.of(given.values).equals(Study.PLAIN)) {
              throw new InvalidInputException(
                  "a bounded fit takes none of automaticComponents, resamples and centerBySite");
            }
            return given.build().settings;
          });
    }

    private Builder() {}

    /** GradFPS by default. */
    public Builder algorithm(BatchAlgorithm algorithm) {
      return set(FitOptions.ALGORITHM, algorithm);
    }

    /** Two by default. */
    public Builder components(int components) {
      return set(ModelOptions.COMPONENTS, components);
    }

    /** As many components as stand out from noise, up to 20; for GradFPS and A-ManPG. */
    public Builder automaticComponents() {
      return components(ModelOptions.AUTOMATIC);
    }

    /**
     * Also fits so many random halves of the rows, which gives each component its stability; none
     * by default.
     */
    public Builder resamples(int count) {
      return set(FitOptions.RESAMPLES, count);
    }

    /** Whether each site subtracts its own means; it does not by default. */
    public Builder centerBySite(boolean bySite) {
      return set(FitOptions.CENTER_BY_SITE, bySite);
    }

    /** The penalty, which is automatic by default. A-ManPG also takes one for each component. */
    public Builder lambda(double... lambdas) {
      return set(ModelOptions.LAMBDA, Arrays.stream(lambdas).boxed().toList());
    }

    /** A-ManPG's ridge; by default the variance of the first principal component. */
    public Builder ridge(double ridge) {
      return set(FitOptions.RIDGE, ridge);
    }

    /**
     * Drops weak loadings while the components keep this share of the variance that as many dense
     * ones hold; 1 keeps every significant loading. By default it aims at 0.9 but keeps each
     * loading of at least half its component's largest, unless {@link #lambda}, {@link
     * #maxFeatures} or {@link #refine} sets the sparsity.
     */
    public Builder keepVariance(double share) {
      return set(ModelOptions.KEEP_VARIANCE, share);
    }

    /** The most non-zero loadings in a component; no limit by default. */
    public Builder maxFeatures(int maxFeatures) {
      return set(ModelOptions.MAX_FEATURES, maxFeatures);
    }

    /** Whether the solver's components are refined and cut, as they are by default. */
    public Builder refine(boolean refine) {
      return set(ModelOptions.NO_REFINE, !refine);
    }

    /** Whether each feature's mean is subtracted; it is by default. */
    public Builder center(boolean center) {
      return set(ModelOptions.NO_CENTER, !center);
    }

    /** Whether each feature is divided by its standard deviation; it is not by default. */
    public Builder standardize(boolean standardize) {
      return set(ModelOptions.STANDARDIZE, standardize);
    }

    /** The residual at which the solver stops. Each solver has its own measure and default. */
    public Builder tolerance(double tolerance) {
      return set(FitOptions.TOLERANCE, tolerance);
    }

    /** The most rounds, or iterations for a solver that runs at the centre. */
    public Builder maxRounds(int maxRounds) {
      return set(FitOptions.MAX_ROUNDS, maxRounds);
    }

    /** Decides the federated solvers' first basis, and THANOS's random graph. */
    public Builder seed(long seed) {
      return set(ModelOptions.SEED, seed);
    }

    /** THANOS's graph; {@link Network#DEFAULT} by default. */
    public Builder network(Network network) {
      this.network = network;
      return this;
    }

    /** THANOS's norm; ℓ1 by default. */
    public Builder regularizer(Regularizer regularizer) {
      return set(FitOptions.REGULARIZER, regularizer);
    }

    /** Fixes THANOS's σ, which by default decreases from round to round. */
    public Builder smoothing(double smoothing) {
      return set(FitOptions.SMOOTHING, smoothing);
    }

    /**
     * For counts; nothing by default. The model records it, and applies it to the rows that it
     * scores.
     */
    public Builder transform(Transform transform) {
      return set(ModelOptions.TRANSFORM, transform);
    }

    /**
     * How many names are fitted. By default 1,000 of sparse or very wide rows are, and else all.
     */
    public Builder trackedFeatures(int count) {
      return set(ModelOptions.TRACKED_FEATURES, count);
    }

    /** The share of normal rows that the model's scorer may flag; 0.01 by default. */
    public Builder alarmRate(double alarmRate) {
      return set(ModelOptions.ALARM_RATE, alarmRate);
    }

    /**
     * Checks the settings.
     *
     * @throws dev.spca.core.InvalidInputException if one is out of range, or belongs to another
     *     algorithm
     */
    public BatchSparsePca build() {
      return new BatchSparsePca(FitOptions.settings(values, network), values.copy());
    }

    private <T> Builder set(Option<T> option, T value) {
      values.set(option, value);
      return this;
    }
  }
}
