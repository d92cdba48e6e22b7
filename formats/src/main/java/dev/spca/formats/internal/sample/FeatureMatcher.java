package dev.spca.formats.internal.sample;

import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.BoundedCache;
import dev.spca.formats.internal.cells.NameIndex;
import dev.spca.formats.internal.cells.Texts;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Puts a sample's values in the order of a key's features. For one thread at a time. */
public final class FeatureMatcher {
  private static final String HINT =
      "; a key's features come from --columns, or else from its first valid row";

  private static final Pattern PUNCTUATION = Pattern.compile("[^\\p{L}\\p{N}]");

  private final BoundedCache<List<String>, Map<String, Integer>> positions = new BoundedCache<>();
  private @Nullable Spelling spelling;

  private record Spelling(List<String> given, List<String> features, List<String> spelled) {}

  /**
   * Matches by name, in any order, with absent names as missing values or zeros; or by position, if
   * the sample has no names.
   *
   * @return a sample with one value for each feature, or its rejection
   */
  public Parsed match(Sample sample, List<String> features) {
    List<String> names = sample.names();
    double[] given = sample.values();
    if (names.isEmpty() && (given.length > 0 || !sample.sparse())) {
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
    Arrays.fill(values, sample.sparse() ? 0 : Double.NaN);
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
    return sample.with(values, features);
  }

  /**
   * The sample with a given model's spelling of its names, where they differ only in letter case,
   * or as R and other tools respell them: {@code oil.temp} for {@code oil-temp}, and {@code X5v}
   * for {@code 5v}.
   */
  public Sample spelledAs(List<String> features, Sample sample) {
    List<String> names = sample.names();
    if (names.equals(features) || unknown(sample, features).isEmpty()) {
      return sample;
    }
    if (spelling == null || !spelling.given.equals(names) || !spelling.features.equals(features)) {
      String[] spelled = names.toArray(String[]::new);
      NameIndex index = new NameIndex(names);
      NameIndex loosely = new NameIndex(names.stream().map(FeatureMatcher::skeleton).toList());
      NameIndex rivals = new NameIndex(features.stream().map(FeatureMatcher::skeleton).toList());
      for (String feature : features) {
        int found = index.find(feature);
        if (found == NameIndex.ABSENT && rivals.findOnly(skeleton(feature)) >= 0) {
          found = loosely.findOnly(skeleton(feature));
        }
        if (found >= 0 && !positionsOf(features).containsKey(spelled[found])) {
          spelled[found] = feature;
        }
      }
      spelling = new Spelling(names, features, List.of(spelled));
    }
    return sample.with(sample.values(), spelling.spelled);
  }

  private static String skeleton(String name) {
    return PUNCTUATION.matcher(name.replaceFirst("^X(?=\\P{L})", "")).replaceAll(".");
  }

  /** The sample's names that are not among the features. */
  public List<String> unknown(Sample sample, List<String> features) {
    Map<String, Integer> index = positionsOf(features);
    return sample.names().stream().filter(name -> !index.containsKey(name)).distinct().toList();
  }

  /** As {@link #match}, but leaves out unknown names, unless the sample has no others. */
  public Parsed matchKnown(Sample sample, List<String> features) {
    List<String> names = sample.names();
    if (names.equals(features)) {
      return sample;
    }
    Map<String, Integer> index = positionsOf(features);
    int[] known =
        IntStream.range(0, names.size()).filter(i -> index.containsKey(names.get(i))).toArray();
    if (known.length == 0 && !sample.sparse()) {
      return match(sample, features);
    }
    return match(
        sample.with(
            Arrays.stream(known).mapToDouble(i -> sample.values()[i]).toArray(),
            Arrays.stream(known).mapToObj(names::get).toList()),
        features);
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
