package dev.spca.core.internal.model;

import dev.spca.core.Component;
import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What a model says when its components should not be taken at face value. */
public final class Warnings {
  public static final String STARVED =
      "the penalty left a component empty, so it shows only its strongest feature; lower --lambda or --components";

  /**
   * A feature swamps the rest when it has this many times the median variance, and a large share.
   */
  private static final double SWAMPING_RATIO = 100;

  private static final double SWAMPING_SHARE = 0.3;

  private Warnings() {}

  /** What any model says of its features and its components, of which so many were asked for. */
  public static List<String> about(
      List<String> features, double[] variances, List<Component> components, int asked) {
    int varying = Vectors.where(variances.length, j -> variances[j] > 0).length;
    return Stream.of(
            swamping(features, variances),
            fewer(components.size(), asked, varying),
            noise(components))
        .flatMap(Optional::stream)
        .toList();
  }

  /** Suggests standardising, if one feature's variance swamps the rest. */
  private static Optional<String> swamping(List<String> features, double[] variances) {
    double largest = Vectors.max(variances);
    double share = largest / Vectors.sum(variances);
    if (!(share >= SWAMPING_SHARE)) {
      return Optional.empty();
    }
    double[] sorted = Arrays.stream(variances).filter(v -> v > 0).sorted().toArray();
    if (largest < SWAMPING_RATIO * sorted[(sorted.length - 1) / 2]) {
      return Optional.empty();
    }
    return Optional.of(
        "%s holds %d%% of all the variance; if the features are in different units, use --standardize"
            .formatted(features.get(Vectors.largest(variances, 1)[0]), Math.round(100 * share)));
  }

  /** Says why a model has fewer components than were asked for, if it has. */
  public static Optional<String> fewer(int found, int asked, int varying) {
    if (found >= asked) {
      return Optional.empty();
    }
    String cause =
        found == varying
            ? "only %d of the features vary".formatted(varying)
            : "some features are copies or sums of others, and the rest vary in only %d directions"
                .formatted(found);
    return Optional.of("%s, so there are %d components and not %d".formatted(cause, found, asked));
  }

  /** Names the components that are only noise, if any is. */
  private static Optional<String> noise(List<Component> components) {
    List<String> numbers =
        IntStream.range(0, components.size())
            .filter(k -> components.get(k).noise())
            .mapToObj(k -> Integer.toString(k + 1))
            .toList();
    if (numbers.isEmpty()) {
      return Optional.empty();
    }
    int signal = components.size() - numbers.size();
    return Optional.of(
        "%s only noise: no features move together there more than they would by chance; %s"
            .formatted(
                (numbers.size() == 1 ? "component %s is" : "components %s are")
                    .formatted(String.join(", ", numbers)),
                signal == 0
                    ? "more rows may show some"
                    : "--components " + signal + " is enough for these rows"));
  }

  static String keptLess(double kept, double asked) {
    return "the components keep %d%% of what dense ones hold, and not the %d%% of --keep-variance; the other loadings are within the noise, or beyond --lambda or --max-features"
        .formatted((int) (100 * kept), Math.round(100 * asked));
  }
}
