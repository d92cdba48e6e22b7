package dev.spca.formats.internal.sample;

import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.BoundedCache;
import dev.spca.formats.internal.cells.Texts;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Puts a sample's values in the order of a key's features. For one thread at a time. */
public final class FeatureMatcher {
  private static final String HINT =
      "; a key's features are fixed by --columns, or else by its first valid row";

  private final BoundedCache<List<String>, Map<String, Integer>> positions = new BoundedCache<>();

  /**
   * Matches by name, in any order, with absent names as missing values; or by position, if the
   * sample has no names.
   *
   * @return a sample with one value for each feature, or its rejection
   */
  public Parsed match(Sample sample, List<String> features) {
    List<String> names = sample.names();
    double[] given = sample.values();
    if (names.isEmpty()) {
      return given.length == features.size()
          ? sample
          : sample.reject(
              RejectionCause.WRONG_WIDTH,
              "expected " + features.size() + " values, found " + given.length + HINT);
    }
    if (names.equals(features)) {
      return sample;
    }
    Map<String, Integer> index = positionsOf(features);
    double[] values = new double[features.size()];
    Arrays.fill(values, Double.NaN);
    for (int i = 0; i < given.length; i++) {
      Integer position = index.get(names.get(i));
      if (position == null) {
        return sample.reject(
            RejectionCause.UNKNOWN_FEATURE,
            "unknown feature %s, expected %s%s"
                .formatted(Texts.quote(names.get(i)), Texts.list(features), HINT));
      }
      values[position] = given[i];
    }
    return new Sample(
        sample.key(), values, features, sample.origin(), sample.excerpt(), sample.time());
  }

  private Map<String, Integer> positionsOf(List<String> features) {
    Map<String, Integer> index = positions.get(features);
    if (index == null) {
      index = new HashMap<>();
      for (int j = 0; j < features.size(); j++) {
        index.put(features.get(j), j);
      }
      positions.put(features, index, features.size());
    }
    return index;
  }
}
