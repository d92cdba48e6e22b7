package dev.spca.flink.internal.options;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.online.Settings;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What kind of model to find; the same online and in batch. */
public final class ModelFlags {
  @Option(
      names = "--components",
      paramLabel = "D",
      description = "How many components to find. Default: ${DEFAULT-VALUE}.")
  int components = 2;

  @Option(
      names = "--keep-variance",
      paramLabel = "SHARE",
      description =
          "Drop weak loadings while the components keep this share of what dense ones hold. Default: auto, about 0.9.")
  private String keepVariance = "auto";

  @Option(
      names = "--lambda",
      paramLabel = "X",
      description = "The penalty: larger gives fewer features, and 0 plain PCA. Default: auto.")
  private String lambda = "auto";

  @Option(
      names = "--max-features",
      paramLabel = "K",
      description = "At most K features in each component.")
  int maxFeatures = Integer.MAX_VALUE;

  @Option(
      names = "--no-refine",
      description = "Publish the solver's own subspace, with the penalty's bias left in.")
  boolean noRefine;

  @Option(names = "--no-center", description = "Do not subtract the features' means.")
  boolean noCenter;

  @Option(
      names = "--standardize",
      description = "Scale each feature to variance 1. Use it when the features' units differ.")
  boolean standardize;

  @Option(
      names = "--alarm-rate",
      paramLabel = "P",
      description = "The share of normal rows that may be flagged. Default: ${DEFAULT-VALUE}.")
  double alarmRate = Settings.ALARM_RATE;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Seeds a batch solver's random choices; the online learners make none.")
  long seed;

  @Nullable Double keepVariance() {
    try {
      return keepVariance.equalsIgnoreCase("auto") ? null : Double.valueOf(keepVariance);
    } catch (NumberFormatException e) {
      throw new InvalidInputException(
          "--keep-variance must be auto or a share, such as 0.9, not '" + keepVariance + "'", e);
    }
  }

  List<Double> lambdas() {
    return penalties(lambda);
  }

  /** The penalties in a flag's value; none for auto. */
  static List<Double> penalties(String text) {
    if (text.equalsIgnoreCase("auto")) {
      return List.of();
    }
    try {
      return Stream.of(text.split(",", -1)).map(Double::valueOf).toList();
    } catch (NumberFormatException e) {
      throw new InvalidInputException(
          "--lambda must be auto or a number, such as 0.05, not '" + text + "'", e);
    }
  }
}
