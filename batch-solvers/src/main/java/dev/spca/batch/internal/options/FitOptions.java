package dev.spca.batch.internal.options;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.Network;
import dev.spca.batch.Regularizer;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.internal.options.ModelOptions;
import dev.spca.core.internal.options.Option;
import dev.spca.core.internal.options.OptionGroup;
import dev.spca.core.internal.options.OptionValues;

/** The options of a batch PCA, beside {@link ModelOptions}. */
public final class FitOptions {
  public static final OptionGroup ALL = new OptionGroup();

  public static final Option<BatchAlgorithm> ALGORITHM =
      ALL.add(
          Option.choice("algorithm", BatchAlgorithm.GRADFPS)
              .help(
                  "gradfps or amanpg. With data kept at its sites: faps (plain PCA), dssal1, or thanos (decentralised)."));
  public static final Option<Long> ROWS =
      ALL.add(
          Option.count("rows", "N")
              .within(rows -> rows >= 2, "at least 2")
              .help("With --covariance, how many rows the matrix was made from."));
  public static final Option<Double> RIDGE =
      ALL.add(
          Option.number("ridge", "X")
              .byDefault(null, "automatic")
              .within(x -> x >= 0 && Double.isFinite(x), "a number from 0 up")
              .help("amanpg: the ridge penalty. Its --lambda may be one for each component."));
  public static final Option<Regularizer> REGULARIZER =
      ALL.add(
          Option.choice("regularizer", Regularizer.L1).help("thanos: l21 selects whole features."));
  public static final Option<Double> SMOOTHING =
      ALL.add(
          Option.number("smoothing", "SIGMA")
              .byDefault(null, "one that decreases")
              .within(x -> x > 0 && Double.isFinite(x), "a number above 0")
              .help("thanos: a fixed smoothing."));
  public static final Option<Double> TOLERANCE =
      ALL.add(
          Option.number("tolerance", "X")
              .byDefault(null, "its own")
              .within(x -> x >= 1e-14 && x < 1, "from 1e-14 to below 1")
              .help("When the solver stops."));
  public static final Option<Integer> MAX_ROUNDS =
      ALL.add(
          Option.integer("max-rounds", "N")
              .byDefault(null, "its own")
              .within(n -> n >= 1, "at least 1")
              .help("When the solver gives up."));

  public static final Option<Integer> RESAMPLES =
      ALL.add(
          Option.integer("resamples", "N")
              .byDefault(0)
              .within(n -> n >= 0 && n <= 1000, "from 0 to 1000")
              .help(
                  "Also fit N random halves of the rows, to say how stable each component and each loading is."));

  public static final Option<Boolean> CENTER_BY_SITE =
      ALL.add(
          Option.flag("center-by-site")
              .help(
                  "Have each site subtract its own means, so that a shift between sites is no component."));

  public static final Option<Boolean> SECURE_SUM =
      ALL.add(
          Option.flag("secure-sum")
              .help(
                  "Have remote sites mask their replies, so that the centre and the brokers learn only their sum."));

  /** Its flag may be given without a value, so the command declares that itself. */
  public static final Option<Integer> PATH =
      Option.integer("path", "N")
          .byDefault(0)
          .within(n -> n == 0 || (n >= 2 && n <= 100), "from 2 to 100 penalties");

  private FitOptions() {}

  /** Throws {@link InvalidInputException} if a value is out of range, or is another solver's. */
  public static FitSettings settings(OptionValues values, Network network) {
    return new FitSettings(
        values.get(ALGORITHM),
        Math.max(1, values.get(ModelOptions.COMPONENTS)), // an automatic number is raised from 1
        new FitSettings.Sparsity(
            ModelOptions.lambdas(values),
            values.find(RIDGE),
            values.get(ModelOptions.MAX_FEATURES),
            !values.get(ModelOptions.NO_REFINE),
            values.find(ModelOptions.KEEP_VARIANCE),
            values.get(PATH)),
        new FitSettings.Input(
            !values.get(ModelOptions.NO_CENTER),
            values.get(ModelOptions.STANDARDIZE),
            values.find(ROWS)),
        new FitSettings.Solving(
            values.find(TOLERANCE), values.find(MAX_ROUNDS), values.get(ModelOptions.SEED)),
        new FitSettings.Gossip(network, values.get(REGULARIZER), values.find(SMOOTHING)),
        values.get(ModelOptions.ALARM_RATE));
  }
}
