package dev.spca.batch.internal.options;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.Network;
import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.internal.options.ModelOptions;
import dev.spca.core.internal.options.Option;
import dev.spca.core.internal.options.OptionGroup;
import dev.spca.core.internal.options.OptionValues;
import java.util.List;
import java.util.stream.Stream;

/** The options of a sparse CCA: some of those of a PCA, with their own defaults and help. */
public final class CcaOptions {
  public static final OptionGroup ALL = new OptionGroup();

  public static final Option<Integer> COMPONENTS =
      ALL.add(ModelOptions.COMPONENTS.byDefault(1).help("How many pairs of directions to find."));
  public static final Option<List<Double>> LAMBDA =
      ALL.add(ModelOptions.LAMBDA.help("The penalty: larger gives fewer features."));
  public static final Option<Double> RIDGE =
      ALL.add(FitOptions.RIDGE.help("Steadies singular covariances."));
  public static final Option<Boolean> NO_REFINE = ALL.add(ModelOptions.NO_REFINE);

  static {
    Stream.of(
            ModelOptions.NO_CENTER, ModelOptions.SEED, FitOptions.TOLERANCE, FitOptions.MAX_ROUNDS)
        .forEach(ALL::add);
  }

  private CcaOptions() {}

  public static Fit fit(OptionValues values, int sites) {
    FitSettings settings =
        FitOptions.settings(
            values
                .copy()
                .set(FitOptions.ALGORITHM, BatchAlgorithm.AMANPG)
                .set(COMPONENTS, ModelOptions.components(values, COMPONENTS)),
            Network.DEFAULT);
    return Fit.cca(
        settings.components(),
        settings.sparsity(),
        settings.input().center(),
        settings.solving(),
        sites);
  }
}
