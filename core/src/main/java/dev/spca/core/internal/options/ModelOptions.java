package dev.spca.core.internal.options;

import dev.spca.core.InvalidInputException;
import dev.spca.core.Transform;
import java.util.List;
import java.util.Objects;

/** What kind of model to find: the options that are the same online and in batch. */
public final class ModelOptions {
  public static final OptionGroup ALL = new OptionGroup();

  /** The value of {@link #COMPONENTS} that stands for "auto". */
  public static final int AUTOMATIC = Integer.MIN_VALUE;

  public static final Option<Integer> COMPONENTS =
      ALL.add(
          Option.<Integer>of(
                  "components",
                  "D",
                  text -> text.equalsIgnoreCase("auto") ? AUTOMATIC : Integer.parseInt(text),
                  "")
              .byDefault(2)
              .within(d -> d >= 1 || d == AUTOMATIC, "at least 1")
              .help(
                  "How many components to find. For fit, auto keeps those that stand out from noise."));
  public static final Option<Boolean> STANDARDIZE =
      ALL.add(
          Option.flag("standardize")
              .help("Scale each feature to variance 1. Use it when the features' units differ."));
  public static final Option<Double> KEEP_VARIANCE =
      ALL.add(
          Option.number("keep-variance", "SHARE")
              .automatic()
              .within(share -> share > 0 && share <= 1, "auto, or a share above 0 and at most 1")
              .help(
                  "Drop weak loadings while the components keep this share of what dense ones hold; auto aims at 0.9."));
  public static final Option<List<Double>> LAMBDA =
      ALL.add(
          Option.numbers("lambda", "X")
              .automatic()
              .within(
                  all -> all.stream().allMatch(x -> x >= 0 && Double.isFinite(x)),
                  "auto, or a number from 0 up")
              .help("The penalty: larger gives fewer features, and 0 plain PCA."));
  public static final Option<Integer> MAX_FEATURES =
      ALL.add(
          Option.integer("max-features", "K")
              .byDefault(Integer.MAX_VALUE, "no limit")
              .within(k -> k >= 1, "at least 1")
              .help("At most K features in each component."));
  public static final Option<Boolean> NO_REFINE =
      ALL.add(
          Option.flag("no-refine")
              .help("Publish the solver's own components, with the penalty's bias left in."));
  public static final Option<Boolean> NO_CENTER =
      ALL.add(Option.flag("no-center").help("Do not subtract the features' means."));
  public static final Option<Double> ALARM_RATE =
      ALL.add(
          Option.number("alarm-rate", "P")
              .byDefault(0.01)
              .within(rate -> rate >= 1e-6 && rate <= 0.5, "a share between 0.000001 and 0.5")
              .help("The share of normal rows to flag. A process that drifts has more flagged."));
  public static final Option<Long> SEED =
      ALL.add(
          Option.count("seed", "N")
              .byDefault(0L)
              .help("Seeds a batch solver's random choices; the online learners make none."));

  public static final Option<Transform> TRANSFORM =
      ALL.add(
          Option.choice("transform", Transform.NONE)
              .help(
                  "For counts: learn log(1 + x), or log(1 + 10000 x / the row's total). The estimate records it."));

  public static final Option<Integer> TRACKED_FEATURES =
      ALL.add(
          Option.integer("tracked-features", "N")
              .automatic()
              .within(n -> n >= 1 && n <= 5000, "auto, or from 1 to 5000")
              .help(
                  "Keep a covariance of only the N names that matter most; auto is 1000 for sparse or very wide rows, and else all."));

  private ModelOptions() {}

  /** The penalties that were given; none for the automatic one. */
  public static List<Double> lambdas(OptionValues values) {
    return Objects.requireNonNullElse(values.find(LAMBDA), List.of());
  }

  /** The number of components, where it cannot be automatic. */
  public static int components(OptionValues values, Option<Integer> option) {
    int components = values.get(option);
    if (components == AUTOMATIC) {
      throw new InvalidInputException(
          "--components auto is for fit; run that on some of the rows to choose a number");
    }
    return components;
  }
}
